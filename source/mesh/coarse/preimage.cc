#include "mesh/coarse/preimage.h"

#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace residua
{
namespace
{
using Axes = std::array<Coordinates, 3>;

/// Mesh files hold about this many correct digits, relative to a cell.
constexpr double least_tolerance = 1e-11;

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

/// A point by its reference coordinates, with the axes of the straight ones. A simplex takes those
/// from a little off its collapsed faces.
MappedPoint map_straight(const CoarseMesh &coarse, const Cell &cell, Coordinates xi)
{
  MappedPoint point = coarse.map(cell, xi);
  if (!cell.is_simplex)
    return point;
  for (double &coordinate : xi)
    coordinate = std::min(coordinate, 0.999);
  const Axes along = coarse.map(cell, xi).axes;
  const Coordinates y = to_straight(cell, xi);
  for (int k = 0; k < coarse.dimension(); ++k)
    for (int j = 0; j < 3; ++j)
      point.axes[k][j] = along[k][j] / (1. - (k < 2 ? y[k + 1] : 0.)) -
                         (k > 0 ? along[k - 1][j] * (1. - xi[k - 1]) / (1. - y[k]) : 0.);
  return point;
}
} // namespace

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
  const Cell root = coarse.root(tree);
  Coordinates iterate = {};
  std::fill_n(iterate.begin(), dimension, 0.5);
  for (int iteration = 0; iteration < most_iterations; ++iteration)
  {
    const MappedPoint mapped = map_straight(coarse, root, iterate);
    Preimage preimage = {to_straight(root, iterate)};
    double unresolved = 0.;
    for (int axis = 0; axis < dimension; ++axis)
    {
      double step = 0;
      preimage.tolerance[axis] = least_tolerance;
      for (int d = 0; d < dimension; ++d)
      {
        const double entry = inverse_entry(mapped.axes, axis, d, dimension);
        step += entry * (point[d] - mapped.x[d]);
        preimage.tolerance[axis] += std::abs(entry) * round_off(corners, d);
      }
      if (!(std::abs(step) <= preimage.tolerance[axis]))
        unresolved = std::max(unresolved, std::min(1., std::abs(step)));
      preimage.y[axis] = std::clamp(preimage.y[axis] + step, 0., 1.);
    }
    if (unresolved == 0.)
      return preimage;
    const Coordinates before = std::exchange(iterate, to_reference(root, preimage.y));
    // It is held at the rim, and the point lies beyond.
    if (length(difference(iterate, before)) < 1e-6 * unresolved)
      break;
  }
  return std::nullopt;
}
} // namespace residua
