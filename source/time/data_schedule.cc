#include "time/data_schedule.h"

#include "formula/terms.h"
#include "quadrature/piece.h"

namespace residua
{
using formula::Enclosure;
using formula::Range;

namespace
{
/// The step's own points need only notice a pulse: the error control does the rest.
constexpr unsigned degree = 16;
/// As a share of the run. Nothing briefer is sought.
constexpr double briefest = 1e-11;
} // namespace

DataSchedule::DataSchedule(const Problem &problem, const CoarseMesh &mesh, const double negligible_)
  : duration(problem.data.end_time)
  , negligible(negligible_)
  , pure(time_terms(problem.data.in_time).pure)
  , mixed(time_terms(problem.data.in_time).mixed)
{
  place_anywhere(mesh, mixed);
  for (const auto &[encloser, sizes] : {std::pair(&pure, &pure_sizes), {&mixed, &mixed_sizes}})
  {
    // A jump may lie at the very end.
    set_time(*encloser, {0., (1. + 1e-6) * duration});
    for (const Enclosure &values : encloser->enclose(degree))
    {
      sizes->push_back(values.range.width());
      has_breaks = has_breaks || (encloser == &pure && values.is_broken);
    }
  }
}

void DataSchedule::set_time(formula::Encloser &encloser, const Interval step) const
{
  encloser.set(Variable::t, {step.at(0.5), {step.start, step.end}, {0.5 * step.length()}});
}

double DataSchedule::cut_of_pure_terms(const Interval step, bool &is_broken)
{
  set_time(pure, step);
  const std::vector<Enclosure> &terms = pure.enclose(degree);
  // Or a root of t would shorten the first step without end.
  const double weight = std::min(1., step.length() / (1e-5 * duration));
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (const Enclosure &term = terms[i];
        weight * term.remainder > (term.is_broken ? 1e-9 : negligible) * pure_sizes[i])
    {
      is_broken = term.is_broken;
      return 0.5 * (1. + term.cut.position);
    }
  return 1.;
}

/// What is somewhere in the domain at all times, as a moving peak, is found by the search in space.
bool DataSchedule::hides_mixed_terms(const Interval step)
{
  if (mixed_sizes.empty() || !mixed.may_hide())
    return false;
  std::vector<Range> seen;
  for (const double s : {1e-6, 0.5, 1. - 1e-6})
  {
    set_time(mixed, {step.at(s), step.at(s)});
    const std::vector<Enclosure> &terms = mixed.enclose(degree);
    for (std::size_t i = 0; i < terms.size(); ++i)
      if (seen.size() == i)
        seen.push_back(terms[i].range);
      else
        seen[i] = seen[i].hull(terms[i].range);
  }
  set_time(mixed, step);
  const std::vector<Enclosure> &terms = mixed.enclose(degree);
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (terms[i].remainder > 4. * seen[i].width() + negligible * mixed_sizes[i])
      return true;
  return false;
}

Interval DataSchedule::visible_part(Interval step)
{
  const double shortest = briefest * duration;
  // An end that was too late, if a jump lies before it and its place is not known.
  double too_late = step.end;
  bool is_broken = false;
  while (step.length() > shortest)
  {
    const double share = cut_of_pure_terms(step, is_broken);
    if (share == 1.)
      break;
    too_late = std::abs(share - 0.5) < 1e-15 && is_broken ? step.end : step.start;
    step.end = std::max(step.at(share), step.start + 0.9 * shortest);
  }
  for (int halvings = 0; halvings < 40 && too_late > step.end; ++halvings)
  {
    const double middle = 0.5 * (step.end + too_late);
    (cut_of_pure_terms({step.start, middle}, is_broken) == 1. ? step.end : too_late) = middle;
  }

  Interval part = step;
  while (part.length() > shortest && hides_mixed_terms(part))
    part.end = part.at(0.5);
  if (part.length() > shortest)
    step = part;
  step.inset = has_breaks ? std::min(1e-3, std::max(1e-8, 1e-15 * step.end / step.length())) : 0.;
  return step;
}
} // namespace residua
