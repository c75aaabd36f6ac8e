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

Formula pure_terms(const DataFormulas &data)
{
  std::vector<Formula> all = {data.in_time};
  for (const DataFormulas::OnBoundary &own : data.boundaries)
    all.push_back(own.in_time);
  return time_terms(Formula::join(all)).pure;
}
} // namespace

DataSchedule::DataSchedule(const Problem &problem, const CoarseMesh &mesh, const double negligible_)
  : duration(problem.data.end_time)
  , negligible(negligible_)
  , pure{formula::Encloser(pure_terms(problem.data))}
{
  // A jump may lie at the very end.
  const Interval run = {0., (1. + 1e-6) * duration};
  for (const Enclosure &term : pure.on(run))
  {
    pure.sizes.push_back(term.range.width());
    has_breaks = has_breaks || term.is_broken;
  }
  const auto watch = [&](const Formula &data, const std::optional<unsigned> boundary)
  {
    Watch own = {formula::Encloser(time_terms(data).mixed)};
    if (!own.terms.may_hide())
      return;
    place_anywhere(mesh, boundary, own.terms);
    for (unsigned c = 0; c < problem.components.size(); ++c)
      own.terms.set(state_variable(c), Enclosure::constant(M_SQRT1_2));
    for (const Enclosure &term : own.on(run))
      own.sizes.push_back(term.range.width());
    mixed.push_back(std::move(own));
  };
  watch(problem.data.in_time, std::nullopt);
  for (unsigned boundary = 0; boundary < problem.data.boundaries.size(); ++boundary)
    watch(problem.data.boundaries[boundary].in_time, boundary);
}

const std::vector<Enclosure> &DataSchedule::Watch::on(const Interval step)
{
  return terms.enclose_along(Variable::t, {step.start, step.end}, degree);
}

double DataSchedule::cut_of_pure_terms(const Interval step, bool &is_broken)
{
  const std::vector<Enclosure> &terms = pure.on(step);
  // Or a root of t would shorten the first step without end.
  const double weight = std::min(1., step.length() / (1e-5 * duration));
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (const Enclosure &term = terms[i];
        weight * term.remainder > (term.is_broken ? 1e-9 : negligible) * pure.sizes[i])
    {
      is_broken = term.is_broken;
      return 0.5 * (1. + term.cut.position);
    }
  return 1.;
}

/// What is somewhere in the domain at all times, as a moving peak, is found by the search in space.
bool DataSchedule::hides(Watch &watch, const Interval step) const
{
  const std::vector<Range> seen =
      watch.terms.ranges_at(Variable::t, {step.at(1e-6), step.at(0.5), step.at(1. - 1e-6)});
  const std::vector<Enclosure> &terms = watch.on(step);
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (terms[i].remainder > 4. * seen[i].width() + negligible * watch.sizes[i])
      return true;
  return false;
}

/// A break that is taken to lie on an end may be a little within the step. But an inset shifts
/// sloping data, which adds up over the many kinks of a table.
double DataSchedule::inset_of(Interval step)
{
  step.inset = 0.;
  const double safe = std::min(1e-3, std::max(1e-8, 1e-15 * step.end / step.length()));
  const double least = std::max(1e-11, 1e-14 * step.end / step.length());
  if (least >= safe)
    return safe;
  for (const Interval margin :
       {Interval{step.at(least), step.at(safe)}, Interval{step.at(1. - safe), step.at(1. - least)}})
  {
    const std::vector<Range> seen = pure.terms.ranges_at(Variable::t, {margin.start, margin.end});
    const std::vector<Enclosure> &terms = pure.on(margin);
    for (std::size_t i = 0; i < terms.size(); ++i)
      if (terms[i].is_broken || seen[i].width() > 1e-6 * pure.sizes[i])
        return safe;
  }
  return least;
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
  // The middle of the step may have been the very place, as in a table with even rows.
  if (too_late > step.end &&
      cut_of_pure_terms({step.start, step.end + 1e-8 * step.length()}, is_broken) < 1.)
    too_late = step.end;
  for (int halvings = 0; halvings < 40 && too_late > step.end; ++halvings)
  {
    const double middle = 0.5 * (step.end + too_late);
    (cut_of_pure_terms({step.start, middle}, is_broken) == 1. ? step.end : too_late) = middle;
  }

  for (Watch &watch : mixed)
  {
    Interval part = step;
    while (part.length() > shortest && hides(watch, part))
      part.end = part.at(0.5);
    if (part.length() > shortest)
      step = part;
  }
  step.inset = has_breaks ? inset_of(step) : 0.;
  return step;
}
} // namespace residua
