#include "simulation/checks/term_probe.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace residua
{
namespace
{
/// Marks what the terms have not written.
constexpr double blank = -1.2345e-300;
constexpr double round_off = 1e-9;

std::vector<Site> chosen_sites(std::vector<Site> all, const int dimension)
{
  constexpr std::size_t most = 256;
  std::vector<Site> sites;
  for (std::size_t i = 0; i < all.size(); i += all.size() / most + 1)
  {
    Site &site = sites.emplace_back(all[i]);
    if (std::hypot(site.normal[0], site.normal[1], site.normal[2]) > 0.)
      continue;
    const double turn = 1. + static_cast<double>(i);
    const double tilt = dimension == 3 ? 0.7 * turn : 0.;
    site.normal = {std::cos(turn) * std::cos(tilt), std::sin(turn) * std::cos(tilt),
                   std::sin(tilt)};
    if (dimension == 1)
      site.normal = {std::copysign(1., site.normal[0])};
  }
  return sites;
}

PointList reversed(const CoarseMesh &mesh, std::vector<Site> sites)
{
  for (std::size_t i = 0; i < sites.size() / 2; ++i)
  {
    Site &other = sites[sites.size() - 1 - i];
    std::swap(sites[i].x, other.x);
    std::swap(sites[i].tree, other.tree);
  }
  return {mesh, sites.data(), sites.size()};
}

std::vector<Pack> operator+(std::vector<Pack> a, const std::vector<Pack> &b)
{
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::plus());
  return a;
}
} // namespace

TermProbe::TermProbe(const Problem &problem_, const LocalMesh &mesh, std::vector<Site> sites_,
                     const Formula &initial_, std::vector<double> times_)
  : problem(problem_)
  , ranks(mesh.communicator)
  , dim(mesh.dimension())
  , m(problem.components.size())
  , sites(chosen_sites(std::move(sites_), mesh.dimension()))
  , points(*mesh.coarse, sites.data(), sites.size())
  , moved(reversed(*mesh.coarse, sites))
  , times(std::move(times_))
  , size(points.at(0.).size)
{
  if (size > 0)
    residua::evaluate(initial_, points.at(0.), initial);
}

/// The value, the gradient and two more values. The noise of `seed` is scaled by `amplitude`.
TermProbe::Rows TermProbe::state(const unsigned seed, const double amplitude,
                                 const std::size_t components) const
{
  std::minstd_rand random(seed);
  std::uniform_real_distribution<double> noise(-amplitude, amplitude);
  const std::size_t field = components * size;
  Rows rows((dim + 3) * field);
  for (std::size_t i = 0; i < rows.size(); ++i)
  {
    const bool is_value = i < field || i >= (dim + 1) * field;
    rows[i] = is_value && i % field < m * size ? initial[i % field] : Pack(0.);
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      rows[i].set(lane, rows[i][lane] + noise(random) * problem.reference[i % field / size % m]);
  }
  return rows;
}

TermProbe::Rows TermProbe::evaluate(const Terms &terms, const Rows &state,
                                    const Setting setting) const
{
  const std::size_t field = state.size() / (dim + 3);
  Rows result(2 * state.size(), blank);
  if (size > 0)
    terms((setting.is_moved ? moved : points).at(setting.time).with(state.data(), &state[field]),
          &state[(dim + 1) * field], result.data());
  return result;
}

/// Entries of `a` that are not finite do not count.
std::optional<std::size_t> TermProbe::first_differing_row(const Rows &a, const Rows &b,
                                                          const double tolerance) const
{
  const std::size_t length = std::size_t{size} * Pack::width;
  const std::size_t rows = 2 * (dim + 3) * m;
  std::vector<double> largest(rows);
  std::vector<double> difference(rows);
  for (std::size_t i = 0; i < rows * length; ++i)
    if (const double value = numbers(a.data())[i]; std::isfinite(value))
    {
      const double distance = std::abs(value - numbers(b.data())[i]);
      largest[i / length] = std::max(largest[i / length], std::abs(value));
      difference[i / length] =
          std::isnan(distance) ? HUGE_VAL : std::max(difference[i / length], distance);
    }
  const double floor = 1e-14 * *std::max_element(largest.begin(), largest.end());
  std::size_t row = 0;
  while (row < rows && difference[row] <= tolerance * largest[row] + floor)
    ++row;
  row = static_cast<std::size_t>(ranks.min(static_cast<double>(row)));
  return row < rows ? std::optional(row) : std::nullopt;
}

std::optional<std::size_t> TermProbe::rows_written(const Terms &terms) const
{
  // Terms that were written for more components must find room.
  constexpr std::size_t spare = 32;
  const Rows result = evaluate(terms, state(1, 1e-2, m + spare), {times.back()});
  const double written =
      ranks.max(size == 0 ? -1.
                          : static_cast<double>(std::count_if(result.begin(), result.end(),
                                                              [](const Pack &entry)
                                                              { return entry[0] != blank; })) /
                                size);
  return written < 0. ? std::nullopt : std::optional(static_cast<std::size_t>(written));
}

/// f(s) + f(0) = 2 f(s / 2) around the initial state, for changes s of very different sizes.
bool TermProbe::is_affine(const Terms &terms) const
{
  unsigned seed = 0;
  for (const double time : times)
  {
    const Rows first = evaluate(terms, state(1, 0., m), {time});
    for (const double amplitude : {1., 1e3, 1e6})
    {
      const Rows half = evaluate(terms, state(++seed, 0.5 * amplitude, m), {time});
      if (first_differing_row(
              half + half, first + evaluate(terms, state(seed, amplitude, m), {time}), round_off))
        return false;
    }
  }
  return true;
}

bool TermProbe::depends_on_state(const Terms &terms) const
{
  return std::any_of(times.begin(), times.end(),
                     [&](const double time)
                     {
                       return first_differing_row(evaluate(terms, state(1, 1., m), {time}),
                                                  evaluate(terms, state(2, 1e3, m), {time}), 0.)
                           .has_value();
                     });
}

bool TermProbe::slopes_differ(const Terms &terms, const Setting first, const Setting second) const
{
  const Rows a = state(1, 1., m);
  const Rows b = state(2, 1., m);
  Rows one = evaluate(terms, a, first) + evaluate(terms, b, second);
  Rows other = evaluate(terms, b, first) + evaluate(terms, a, second);
  for (std::size_t i = 0; i < one.size(); ++i)
    one[i] += 0. * other[i];
  return first_differing_row(one, other, round_off).has_value();
}

bool TermProbe::depends_on_place(const Terms &terms, const bool with_offset) const
{
  const Setting here = {times.back(), false};
  const Setting there = {times.back(), true};
  if (!with_offset)
    return slopes_differ(terms, here, there);
  const Rows any = state(1, 1e-2, m);
  return first_differing_row(evaluate(terms, any, here), evaluate(terms, any, there), 0.)
      .has_value();
}

bool TermProbe::depends_on_time(const Terms &terms) const
{
  return std::any_of(times.begin() + 1, times.end(),
                     [&](const double time)
                     { return slopes_differ(terms, {times.front()}, {time}); });
}

std::optional<std::size_t> TermProbe::first_difference(const Terms &a, const Terms &b) const
{
  const Rows any = state(1, 1e-2, m);
  Rows values = evaluate(a, any, {times.back()});
  const Rows positives = evaluate([&](const PointBatch<Pack> &at, const Pack * /*other*/,
                                      Pack *result) { problem.physics->positives(at, result); },
                                  any, {times.back()});
  for (std::size_t k = 0; k < problem.positives.size(); ++k)
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = select(positives[k * size + i % size] > 0., values[i], Pack(NAN));
  // The noise may have left the states for which the terms are defined.
  const Rows others = evaluate(b, any, {times.back()});
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] += 0. * others[i];
  // An exact Riemann solver iterates only so far.
  constexpr double tolerance = 1e-5;
  return first_differing_row(values, others, tolerance);
}
} // namespace residua
