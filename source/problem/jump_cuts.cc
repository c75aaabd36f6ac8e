#include "problem/jump_cuts.h"

#include "formula/jumps.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/plane_cuts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
using Planes = std::array<std::vector<double>, 3>;

/// The solution is singular where planes meet, and cells keep their shape when they are split. So
/// those around a small inclusion are graded, for the nearest to be no thinner than it is.
void grade(MeshDescription &description, const Planes &cuts, const std::size_t most_cells)
{
  if (std::count(cuts.begin(), cuts.end(), std::vector<double>()) > 1)
    return;
  double gap = HUGE_VAL;
  for (const std::vector<double> &positions : cuts)
    for (std::size_t i = 1; i < positions.size(); ++i)
      gap = std::min(gap, positions[i] - positions[i - 1]);
  const double diameter = diameter_of(description.nodes);
  for (int rings = 0; std::ldexp(gap, 2 * rings) < diameter / 8.; ++rings)
    for (int d = 0; d < description.dimension; ++d)
      for (const double position : cuts[d])
        for (const double side : {-1., 1.})
          if (const double distance = std::ldexp(gap, 2 * rings + 1);
              description.cells.size() < most_cells &&
              crosses_cells(description, d, position + side * distance, {0, 0., 0.6 * distance}))
            cut_along_plane(description, d, position + side * distance);
}

/// A jump that only just misses a face would leave a sliver, which costs the solvers more than it
/// gains. But a thin film needs one. Any cut moves the faces of later refinements.
std::vector<double> jumps_to_cut(const MeshDescription &description, const Formula &switches,
                                 const int direction, const unsigned refinements)
{
  const auto [low, high] = bounds_of(description.nodes);
  std::vector<double> all = find_jumps(switches, direction, {low[direction], high[direction]});
  all.insert(all.begin(), low[direction]);
  all.push_back(high[direction]);
  const double span = all.back() - all.front();
  all.erase(std::unique(all.begin(), all.end(),
                        [&](const double a, const double b) { return b - a < 1e-13 * span; }),
            all.end());
  std::vector<double> wanted;
  bool is_needed = false;
  for (std::size_t i = 1; i + 1 < all.size(); ++i)
  {
    const bool is_film = std::min(all[i] - all[i - 1], all[i + 1] - all[i]) < 1e-4 * span;
    const double share = is_film || description.dimension == 1 ? 0. : 1e-5;
    if (crosses_cells(description, direction, all[i], {0, share}))
      wanted.push_back(all[i]);
    is_needed = is_needed || crosses_cells(description, direction, all[i], {refinements, share});
  }
  return is_needed ? wanted : std::vector<double>();
}
} // namespace

std::vector<std::string> cut_along_jumps(MeshDescription &description, const Formula &switches,
                                         const unsigned refinements)
{
  const std::size_t most_cells = 2 * description.cells.size() + 20'000;
  Planes cuts;
  std::vector<std::string> names;
  for (int d = 0; d < description.dimension; ++d)
    for (const double position : jumps_to_cut(description, switches, d, refinements))
      if (cut_along_plane(description, d, position))
      {
        if (description.cells.size() > most_cells)
          return {};
        cuts[d].push_back(position);
        names.push_back(fmt::format("{} = {:.10g}", "xyz"[d], position));
      }
  grade(description, cuts, most_cells / 20);
  return names;
}
} // namespace residua
