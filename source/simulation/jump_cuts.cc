#include "simulation/jump_cuts.h"

#include "formula/jumps.h"
#include "mesh/description_checks.h"
#include "mesh/plane_cuts.h"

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
void grade(MeshDescription &description, const Planes &cuts, const unsigned refinements,
           const std::size_t most_cells)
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
              description.cells.size() < most_cells)
            cut_along_plane(description, d, position + side * distance, refinements,
                            0.6 * distance);
}
} // namespace

std::vector<std::string> cut_along_jumps(MeshDescription &description, const Formula &switches,
                                         const unsigned refinements)
{
  const std::size_t most_cells = 2 * description.cells.size() + 20'000;
  const auto [low, high] = bounds_of(description.nodes);
  Planes cuts;
  std::vector<std::string> names;
  for (int d = 0; d < description.dimension; ++d)
    for (const double position : find_jumps(switches, d, {low[d], high[d]}))
      if (cut_along_plane(description, d, position, refinements))
      {
        if (description.cells.size() > most_cells)
          return {};
        cuts[d].push_back(position);
        names.push_back(fmt::format("{} = {:.6g}", "xyz"[d], position));
      }
  grade(description, cuts, refinements, most_cells / 20);
  return names;
}
} // namespace residua
