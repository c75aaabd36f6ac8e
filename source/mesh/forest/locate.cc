#include "mesh/coarse/preimage.h"
#include "mesh/forest/mesh.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace residua
{
namespace
{
std::optional<Coordinates> reference_in(const Cell &cell, const Preimage &preimage,
                                        const int dimension)
{
  Coordinates y = {};
  for (int d = 0; d < dimension; ++d)
  {
    const unsigned axis = cell.path[d];
    const double cells_across = cell.cells_across(axis);
    const double unclamped =
        cells_across * preimage.y[axis] - static_cast<double>(cell.position[axis]);
    y[d] = std::clamp(unclamped, 0., cell.is_simplex && d > 0 ? y[d - 1] : 1.);
    if (std::abs(unclamped - y[d]) >
        (cell.is_simplex ? 2 : 1) * cells_across * preimage.tolerance[axis])
      return std::nullopt;
  }
  return to_reference(cell, y);
}
} // namespace

std::vector<PointInCell> locate(const LocalMesh &mesh, const Coordinates &point)
{
  std::vector<PointInCell> found;
  for (unsigned first = 0, end = 0; first < mesh.owned; first = end)
  {
    const std::uint32_t tree = mesh.cells[first].tree;
    while (end < mesh.owned && mesh.cells[end].tree == tree)
      ++end;
    if (const std::optional<Preimage> preimage = invert(*mesh.coarse, tree, point))
      for (unsigned cell = first; cell < end; ++cell)
        if (const auto reference = reference_in(mesh.cells[cell], *preimage, mesh.dimension()))
          found.push_back({cell, *reference});
  }
  return found;
}
} // namespace residua
