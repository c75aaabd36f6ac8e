#include "adaptation/refinement_plan.h"

#include "space/ghost_exchange.h"

#include <fmt/format.h>

#include <cmath>

namespace residua
{
namespace
{
/// The lowest degree from `least` on whose cost is within the budget, if any.
std::optional<int> cheapest(const std::vector<double> &costs, const int least, const double budget)
{
  for (int degree = least; degree < static_cast<int>(costs.size()); ++degree)
    if (costs[degree] <= budget)
      return degree;
  return std::nullopt;
}
} // namespace

RefinementPlan::RefinementPlan(const Adaptation &adaptation_, const Operator &form_,
                               const Vector &u_, const Estimate &estimate_,
                               const std::vector<double> &memories)
  : adaptation(adaptation_)
  , form(form_)
  , space(form.space())
  , u(u_)
  , estimate(estimate_)
  , view(form, u, estimate, memories)
  , changes(space)
  , max_level(adaptation.max_level(*space.mesh().coarse))
  , with_shocks(form.dissipation().has_shocks)
  , near_shock(space.mesh().owned)
  , follows(near_shock)
{
  const bool may_switch = adaptation.strategy->may_switch();
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const bool is_shock = with_shocks && may_switch && form.dissipation().shocks[cell] != 0;
    wishes.push_back(is_shock ? Refinement::split : adaptation.strategy->choose(view.at(cell)));
    choices.push_back(permitted(wishes[cell], cell));
    if (is_shock && choices[cell] == Refinement::raise_degree)
      choices[cell] = Refinement::none;
    (choices[cell] == Refinement::none ? stuck_total : reducible_total) +=
        std::pow(estimate.cells[cell], 2);
  }
  stuck_total = std::sqrt(space.ranks().sum(stuck_total));
  reducible_total = std::sqrt(space.ranks().sum(reducible_total));
}

/// No cell may resolve more, and so need shorter steps, than the finest ones of the lowest degree
/// at a shock.
int RefinementPlan::highest_degree(const unsigned level) const
{
  if (!with_shocks || !adaptation.strategy->may_switch())
    return adaptation.max_degree;
  const auto rate = [](const int degree, const unsigned on)
  { return std::ldexp((degree + 1) * (degree + 2), static_cast<int>(on)); };
  int degree = adaptation.min_degree;
  while (degree < adaptation.max_degree &&
         rate(degree + 1, level) <= rate(adaptation.min_degree, max_level))
    ++degree;
  return degree;
}

Refinement RefinementPlan::permitted(const Refinement wish, const unsigned cell) const
{
  const unsigned level = space.mesh().cells[cell].level;
  const bool can_split = level < max_level;
  const bool can_raise = space.degree(cell) < highest_degree(level);
  const bool may_switch = adaptation.strategy->may_switch();
  if (wish == Refinement::split && !can_split)
    return can_raise && may_switch ? Refinement::raise_degree : Refinement::none;
  if (wish == Refinement::raise_degree && !can_raise)
    return can_split && may_switch ? Refinement::split : Refinement::none;
  return wish;
}

bool RefinementPlan::may_split(const unsigned cell) const
{
  return space.mesh().cells[cell].level < max_level &&
         (adaptation.strategy->may_switch() || wishes[cell] == Refinement::split);
}

bool RefinementPlan::surround_shocks(const int margin, const double tolerance)
{
  if (!with_shocks)
    return false;
  // The level of the nearest shock, and how far its margin goes on behind the cell, in coarse
  // cells.
  struct Reach
  {
    unsigned level = 0;
    double beyond = 0.;
  };
  const LocalMesh &mesh = space.mesh();
  const auto width = [&](const unsigned cell)
  { return std::ldexp(1., -static_cast<int>(mesh.cells[cell].level)); };
  std::vector<Reach> reaches(mesh.cells.size());
  const double threshold = tolerance / std::sqrt(space.ranks().count(mesh.owned));
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    if (form.dissipation().shocks[cell] != 0 && estimate.cells[cell] > threshold)
      reaches[cell] = {mesh.cells[cell].level, margin * width(cell)};
  for (int layer = 0; layer < margin; ++layer)
  {
    append_ghosts(mesh, reaches);
    const std::vector<Reach> before = reaches;
    for (const Face &face : mesh.faces)
      for (unsigned side = 0; side < 2 && face.kind != Face::Kind::boundary; ++side)
      {
        const unsigned cell = side_of(face, side).cell;
        if (const Reach from = before[side_of(face, 1 - side).cell]; from.beyond > 0.)
          reaches[cell] = {std::max(reaches[cell].level, from.level),
                           std::max(reaches[cell].beyond, from.beyond - width(cell))};
      }
  }

  bool splits = false;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    near_shock[cell] = reaches[cell].level > 0;
    if (reaches[cell].level > mesh.cells[cell].level && may_split(cell))
      splits = changes.split[cell] = true;
  }
  return space.ranks().any(splits);
}

std::vector<bool> RefinementPlan::mark(const double tolerance) const
{
  std::vector<double> indicators = estimate.cells;
  for (unsigned cell = 0; cell < choices.size(); ++cell)
    if (choices[cell] == Refinement::none)
      indicators[cell] = 0.;
  return adaptation.marking.mark(space.ranks(), indicators, tolerance);
}

void RefinementPlan::refine(const double tolerance)
{
  refine(mark(tolerance));
}

void RefinementPlan::refine_everywhere(const double tolerance)
{
  std::vector<bool> marked = mark(tolerance);
  const double share = tolerance / std::sqrt(space.ranks().count(marked.size()));
  for (unsigned cell = 0; cell < marked.size(); ++cell)
    if (choices[cell] != Refinement::none && estimate.cells[cell] > share)
      marked[cell] = true;
  refine(marked);
}

void RefinementPlan::refine(const std::vector<bool> &marked)
{
  for (unsigned cell = 0; cell < choices.size(); ++cell)
    if (marked[cell] && choices[cell] == Refinement::split)
    {
      changes.split[cell] = true;
      if (with_shocks && adaptation.strategy->may_switch() &&
          form.dissipation().shocks[cell] != 0 && space.degree(cell) > adaptation.min_degree)
        --changes.degrees[cell];
    }
    else if (marked[cell])
      ++changes.degrees[cell];
  if (form.continuity())
    raise_neighbors(marked);
}

/// A face of continuous elements has the lower degree of its two cells, so the error of a marked
/// cell may be a neighbor's fault. That one's degree is raised, and a split waits for the result.
void RefinementPlan::raise_neighbors(const std::vector<bool> &marked)
{
  const LocalMesh &mesh = space.mesh();
  std::vector<Refinement> planned(mesh.owned, Refinement::none);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    if (marked[cell])
      planned[cell] = choices[cell];
  append_ghosts(mesh, planned);
  for (const Face &face : mesh.faces)
    for (unsigned side = 0; side < 2 && face.kind != Face::Kind::boundary; ++side)
    {
      const unsigned cell = side_of(face, side).cell;
      const unsigned lower = side_of(face, 1 - side).cell;
      if (planned[cell] == Refinement::none || space.degree(lower) >= space.degree(cell) ||
          planned[lower] == Refinement::split)
        continue;
      if (cell < mesh.owned)
        changes.split[cell] = false;
      if (lower < mesh.owned && planned[lower] == Refinement::none)
      {
        changes.degrees[lower] = space.degree(lower) + 1;
        follows[lower] = true;
      }
    }
}

double RefinementPlan::coarsen(const NormWeights &weights, const double tolerance)
{
  const unsigned cells = space.mesh().owned;
  const double budget = tolerance * tolerance / static_cast<double>(space.ranks().count(cells));
  const CoarseningCost cost(form, u, weights);
  std::size_t saved = 0;
  for (unsigned cell = 0; cell < cells; ++cell)
  {
    const double left = budget - std::pow(estimate.cells[cell], 2);
    if (left < 0. || changes.split[cell] || changes.degrees[cell] != space.degree(cell) ||
        space.degree(cell) <= adaptation.min_degree ||
        !(adaptation.strategy->may_switch() || wishes[cell] == Refinement::raise_degree))
      continue;
    changes.degrees[cell] =
        cheapest(cost.of_lowering(cell), adaptation.min_degree, left).value_or(space.degree(cell));
    saved += space.unknowns(space.degree(cell)) - space.unknowns(changes.degrees[cell]);
  }
  for (unsigned cell = 0; cell < cells; ++cell)
    saved += plan_merge(cell, cost, budget);
  return static_cast<double>(space.ranks().count(saved)) /
         static_cast<double>(space.global_unknowns());
}

/// The parent may take a higher degree than its children, if it still has fewer unknowns.
std::size_t RefinementPlan::plan_merge(const unsigned first, const CoarseningCost &cost,
                                       double budget)
{
  const std::vector<Cell> &cells = space.mesh().cells;
  const unsigned end = first + power(2, space.dimension());
  const bool may_switch = adaptation.strategy->may_switch();
  if (cells[first].level <= adaptation.min_level || cells[first].child_number() != 0 ||
      end > space.mesh().owned || !(may_switch || wishes[first] == Refinement::split))
    return 0;

  int highest = 0;
  std::size_t unknowns = 0;
  for (unsigned child = first; child < end; ++child)
  {
    if (cells[child].level != cells[first].level || changes.split[child] || near_shock[child] ||
        changes.degrees[child] > space.degree(child))
      return 0;
    budget -= std::pow(estimate.cells[child], 2);
    highest = std::max(highest, changes.degrees[child]);
    unknowns += space.unknowns(changes.degrees[child]);
  }
  const int least = may_switch ? adaptation.min_degree : highest;
  if (may_switch)
    highest = std::min(highest + 2, std::max(highest, highest_degree(cells[first].level - 1)));
  while (space.unknowns(highest) >= unknowns)
    --highest;
  const std::optional<int> degree = budget > 0. && highest >= least
                                        ? cheapest(cost.of_merging(first, highest), least, budget)
                                        : std::nullopt;
  if (!degree)
    return 0;
  std::fill(changes.merge.begin() + first, changes.merge.begin() + end, true);
  changes.merged_degrees[first] = *degree;
  return unknowns - space.unknowns(*degree);
}

void RefinementPlan::apply(Mesh &mesh, State &state)
{
  for (unsigned level = 0; with_shocks && adaptation.strategy->may_switch() &&
                           level <= std::max(max_level, adaptation.min_level);
       ++level)
    changes.highest_degrees.push_back(highest_degree(level));
  const std::size_t unknowns = remesh(
      mesh, state, changes,
      [&](const unsigned origin, const Refinement done)
      {
        return adaptation.strategy->next_memory(
            view.at(origin),
            follows[origin] && done == Refinement::raise_degree ? Refinement::none : done);
      },
      adaptation.max_unknowns);
  if (static_cast<double>(unknowns) > adaptation.max_unknowns)
    throw LimitReached(
        fmt::format("the next mesh would have {} unknowns, more than Max unknowns = {:.0f}",
                    unknowns, adaptation.max_unknowns));
}
} // namespace residua
