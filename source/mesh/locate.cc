#include "mesh/mesh.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace residua
{
namespace
{
using Axes = std::array<Coordinates, 3>;

/// Mesh files hold about this many correct digits, relative to a cell.
constexpr double least_tolerance = 1e-11;

/// A point in the reference coordinates of a coarse cell.
struct Preimage
{
  Coordinates reference = {};
  /// How far round-off may have moved it.
  Coordinates tolerance = {};
};

double round_off(const Corners &corners, const int d)
{
  double largest = 0;
  for (const Coordinates &corner : corners)
    largest = std::max(largest, std::abs(corner[d]));
  return 8 * std::numeric_limits<double>::epsilon() * largest;
}

/// The box of `points`, widened by a share of its size.
template <typename Points>
bool in_bounding_box(const Points &points, const double share, const Corners &corners,
                     const Coordinates &point, const int dimension)
{
  for (int d = 0; d < dimension; ++d)
  {
    const auto [lower, upper] = std::minmax_element(points.begin(), points.end(),
                                                    [d](const Coordinates &a, const Coordinates &b)
                                                    { return a[d] < b[d]; });
    const double margin = share * ((*upper)[d] - (*lower)[d]) + round_off(corners, d);
    if (!(point[d] >= (*lower)[d] - margin && point[d] <= (*upper)[d] + margin))
      return false;
  }
  return true;
}

/// The derivative of reference coordinate `axis` by x_d, by Cramer's rule.
double inverse_entry(const Axes &axes, const int axis, const int d, const int dimension)
{
  Axes replaced = axes;
  replaced[axis] = {};
  replaced[axis][d] = 1;
  return signed_measure(replaced, dimension) / signed_measure(axes, dimension);
}

/// Newton's method, held inside the cell, where the map is regular. Empty for a point outside.
std::optional<Preimage> invert(const CoarseMesh &coarse, const std::uint32_t tree,
                               const Coordinates &point)
{
  const int dimension = coarse.dimension();
  const Corners corners = coarse.corners(tree);
  constexpr double bulge = 0.3;
  if (coarse.order(tree) > 1
          ? !in_bounding_box(coarse.curve(tree), bulge, corners, point, dimension)
          : !in_bounding_box(corners, least_tolerance, corners, point, dimension))
    return std::nullopt;

  constexpr int most_iterations = 50;
  ReferenceGrid iterate = {{{0.5}, {0.5}, {0.5}}};
  std::vector<MappedPoint> mapped;
  for (int iteration = 0; iteration < most_iterations; ++iteration)
  {
    coarse.map(Cell{tree, 0, {}}, iterate, mapped);
    Preimage preimage;
    bool converged = true;
    for (int axis = 0; axis < dimension; ++axis)
    {
      double step = 0;
      preimage.tolerance[axis] = least_tolerance;
      for (int d = 0; d < dimension; ++d)
      {
        const double entry = inverse_entry(mapped[0].axes, axis, d, dimension);
        step += entry * (point[d] - mapped[0].x[d]);
        preimage.tolerance[axis] += std::abs(entry) * round_off(corners, d);
      }
      converged = converged && std::abs(step) <= preimage.tolerance[axis];
      preimage.reference[axis] = iterate[axis][0] = std::clamp(iterate[axis][0] + step, 0., 1.);
    }
    if (converged)
      return preimage;
  }
  return std::nullopt;
}

std::optional<Coordinates> reference_in(const Cell &cell, const Preimage &preimage,
                                        const int dimension)
{
  const auto cells_across = static_cast<double>(1U << cell.level);
  Coordinates reference = {};
  for (int d = 0; d < dimension; ++d)
  {
    const double unclamped = cells_across * preimage.reference[d] - cell.position[d];
    reference[d] = std::clamp(unclamped, 0., 1.);
    if (std::abs(unclamped - reference[d]) > cells_across * preimage.tolerance[d])
      return std::nullopt;
  }
  return reference;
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
