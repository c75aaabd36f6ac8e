#include "adaptation/level_limits.h"

#include "adaptation/cell_place.h"
#include "quadrature/cell_maximum.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
std::vector<int> levels_of(const Formula &formula, const LocalMesh &mesh, const double time)
{
  const double deepest = mesh.deepest_level();
  CellMaximum maximum(mesh, formula, time);
  std::vector<int> levels(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    levels[cell] = static_cast<int>(std::clamp(maximum.of(cell), 0., deepest));
  return levels;
}
} // namespace

LevelLimits::Key::Key(Parameters section, const std::string &name, const std::string &doc)
  : formula(section.formula_or("auto", name, "auto", doc))
{
  if (!formula || !formula->is_constant())
    return;
  double value = 0.;
  formula->evaluate({1}, &value);
  const double whole = std::round(value);
  const unsigned deepest = deepest_level(section.dimension(), Splits::directional);
  // A formula such as 0.3/0.1 misses its whole number by round-off.
  const bool is_level = std::abs(value - whole) <= 1e-14 * whole && whole >= 0 && whole <= deepest;
  if (!is_level)
    section.reject(name, fmt::format("expected a whole number from 0 to {}, or a formula that "
                                     "depends on the place, but found {}.",
                                     deepest, value));
  plain = is_level ? static_cast<int>(whole) : 0;
}

LevelLimits::LevelLimits(Parameters section, const AdaptivityStrategy &strategy_,
                         const unsigned first_level_, const bool affords_any_level_)
  : strategy(strategy_)
  , least(section, "Min level",
          "No cells are merged to a level below this. A formula in x, y, z, t or the material also "
          "has each cell split until it has the formula's greatest value in it. auto: "
          "Mesh/Refinements.")
  , greatest(section, "Max level",
             "No direction of a cell is halved beyond this level, or beyond a formula's greatest "
             "value in it; "
             "Mesh/Refinements count. auto: the deepest there is; in time, but for implicit "
             "diffusion in 1D, the one at which the whole mesh would have about 2^13, 2^16 or 2^19 "
             "cells in 1D, 2D or 3D.")
  , first_level(static_cast<int>(first_level_))
  , affords_any_level(affords_any_level_)
{
  if (grades_mesh() && least.formula->depends_on(Variable::t) && !strategy.adapts())
    section.reject("Min level", "it depends on t, but Strategy = none keeps the first mesh.");
}

/// In time, a jump in the data would otherwise draw refinement, and shorter steps, without end. In
/// 1D, implicit diffusion soon smooths it at little cost.
int LevelLimits::affordable_level(const LocalMesh &mesh) const
{
  const int dim = mesh.dimension();
  if (affords_any_level)
    return static_cast<int>(mesh.deepest_level());
  const long level = std::lround((10. + 3. * dim - std::log2(mesh.coarse->size())) / dim);
  return std::max(static_cast<int>(level), first_level + 2);
}

std::vector<LevelLimits::Demand> LevelLimits::demands(const LocalMesh &mesh,
                                                      const double time) const
{
  const std::vector<int> lows =
      grades_mesh() ? levels_of(*least.formula, mesh, time) : std::vector<int>(mesh.owned, 0);
  PlaceView<CellPlace> view(mesh);
  std::vector<Demand> result(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const LevelRange own = strategy.level_range(view.at(cell), time);
    result[cell] = {std::max(lows[cell], own.least), std::max(own.greatest, 0)};
  }
  return result;
}

std::vector<LevelLimits::Demand> LevelLimits::capped(std::vector<Demand> all, const LocalMesh &mesh,
                                                     const double time) const
{
  const auto deepest = static_cast<int>(mesh.deepest_level());
  const std::vector<int> highs =
      greatest.formula && !greatest.plain
          ? levels_of(*greatest.formula, mesh, time)
          : std::vector<int>(mesh.owned, greatest.plain.value_or(deepest));
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const int high = std::min({highs[cell], all[cell].greatest, deepest});
    all[cell] = {std::min(all[cell].least, high), high};
  }
  return all;
}

std::vector<LevelRange> LevelLimits::ranges(const LocalMesh &mesh, const double time) const
{
  const int floor = grades_mesh() ? 0 : least.plain.value_or(first_level);
  const int affordable = affordable_level(mesh);
  std::vector<LevelRange> result;
  result.reserve(mesh.owned);
  for (const auto &[low, high] : capped(demands(mesh, time), mesh, time))
    result.push_back({std::max(low, floor), !mesh.coarse->can_adapt_cells() ? first_level
                                            : greatest.formula
                                                ? high
                                                : std::clamp(affordable, low, high)});
  return result;
}

std::vector<CellChange> LevelLimits::too_coarse(const LocalMesh &mesh, const double time) const
{
  const auto below_least = [&](const std::vector<Demand> &all)
  {
    std::vector<CellChange> result(mesh.owned);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
      result[cell].split = mesh.cells[cell].below(all[cell].least, mesh.dimension());
    return result;
  };
  // Mostly no cell is, and then a formula for Max level need not be searched.
  const std::vector<Demand> all = demands(mesh, time);
  const std::vector<CellChange> asked = below_least(all);
  return added_cells(asked) == 0 ? asked : below_least(capped(all, mesh, time));
}

std::string LevelLimits::name_greatest(const LocalMesh &mesh, const double time) const
{
  const CoarseMesh &coarse = *mesh.coarse;
  PlaceView<CellPlace> view(mesh);
  bool strategy_holds = false;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    strategy_holds = strategy_holds || strategy.level_range(view.at(cell), time).greatest <=
                                           static_cast<int>(mesh.cells[cell].level());
  if (mesh.communicator.any(strategy_holds))
    return "the greatest level that the Strategy or Max level allows,";
  if (coarse.can_adapt_cells() && greatest.formula && !greatest.plain)
    return "their Max level";
  const auto deepest = static_cast<int>(mesh.deepest_level());
  if (coarse.can_adapt_cells() && greatest.plain > deepest)
    return fmt::format("level {}, the deepest that isotropic splits reach,", deepest);
  return fmt::format("Max level = {}",
                     coarse.can_adapt_cells()
                         ? std::min(greatest.plain.value_or(affordable_level(mesh)), deepest)
                         : first_level);
}
} // namespace residua
