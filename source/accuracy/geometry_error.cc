#include "accuracy/geometry_error.h"

#include "mesh/coarse/vectors.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
bool is_wall(const CoarseMesh &coarse, const std::uint32_t tree, const unsigned number)
{
  const CoarseFace &face = coarse.face(tree, number);
  return face.is_boundary() ||
         (face.neighbor && coarse.material(face.neighbor->cell).id != coarse.material(tree).id);
}

double width_of(const CoarseMesh &coarse, const std::uint32_t tree, const unsigned face)
{
  const Corners corners = coarse.corners(tree);
  double width = 0.;
  for (unsigned corner = 1; corner < corners_per_face(coarse.dimension()); ++corner)
    width = std::max(
        width, distance(corners[corner_of_face(face, 0)], corners[corner_of_face(face, corner)]));
  return width;
}

/// The face of its coarse cell in which a cell's own lies, if any.
std::optional<unsigned> coarse_face_of(const Cell &cell, const unsigned face,
                                       const Coordinates &middle, const int dimension)
{
  const Coordinates y = to_tree(cell, to_straight(cell, middle));
  if (!cell.is_simplex)
    return y[face / 2] == face % 2 ? std::optional(face) : std::nullopt;
  const std::array<double, 4> weights = barycentric(y, 1.);
  for (const unsigned number : {0, 1, 2, 4})
    if (number < faces_per_cell(dimension) && weights[vertex_opposite(number)] == 0.)
      return number;
  return std::nullopt;
}

/// For each owned cell, the sum over its faces on walls of their area per its volume, times
/// factor(deviation, wave number). What a polynomial of order n misses on a face of width h has
/// about the wave number pi n / h.
template <typename Factor>
std::vector<double> sum_over_walls(const LocalMesh &mesh, const Factor &factor)
{
  const CoarseMesh &coarse = *mesh.coarse;
  const int dim = coarse.dimension();
  std::vector<double> factors(coarse.greatest_deviation() > 0. ? mesh.owned : 0);
  for (unsigned index = 0; index < factors.size(); ++index)
  {
    const Cell &cell = mesh.cells[index];
    for (unsigned face = 0; coarse.deviation(cell.tree) > 0. && face < faces_per_cell(dim); ++face)
    {
      Coordinates middle = {};
      std::fill_n(middle.begin(), dim, 0.5);
      middle[face / 2] = face % 2;
      const std::optional<unsigned> whole = cell.is_simplex && is_collapsed(face)
                                                ? std::nullopt
                                                : coarse_face_of(cell, face, middle, dim);
      if (!whole || !is_wall(coarse, cell.tree, *whole))
        continue;
      const MappedPoint point = coarse.map(cell, middle);
      Coordinates normal = {};
      const double area_per_volume = (cell.is_simplex ? dim : 1) *
                                     face_measure(point.axes, face, dim, normal) /
                                     std::abs(signed_measure(point.axes, dim));
      const double k = M_PI * coarse.order(cell.tree) / width_of(coarse, cell.tree, *whole);
      factors[index] += factor(coarse.deviation(cell.tree), k) * area_per_volume;
    }
  }
  return factors;
}
} // namespace

/// A wall that is off by d sin(k s) changes the solution beside it by d |grad u| sin(k s), within a
/// distance 1 / k. That has the energy k d^2 |grad u|^2 / 2 on each area.
std::vector<double> geometry_factors(const LocalMesh &mesh)
{
  return sum_over_walls(mesh, [](const double deviation, const double k)
                        { return 0.5 * k * std::pow(Accuracy::safety * deviation, 2); });
}

std::vector<double> displaced_shares(const LocalMesh &mesh)
{
  return sum_over_walls(mesh, [](const double deviation, double /*k*/) { return deviation; });
}

bool is_limited_by_geometry(const Accuracy &accuracy, const double allowed)
{
  return accuracy.of_geometry && accuracy.error > allowed && *accuracy.of_geometry > 0.8 * allowed;
}

std::string farthest_from_shape(const CoarseMesh &coarse)
{
  std::uint32_t tree = 0;
  while (coarse.deviation(tree) < coarse.greatest_deviation())
    ++tree;
  const Coordinates x = coarse.map(coarse.root(tree), {0.5, 0.5, 0.5}).x;
  return fmt::format("near ({:.4g}), where the mesh lies {:.2g} from the true shape",
                     fmt::join(x.begin(), x.begin() + coarse.dimension(), ", "),
                     coarse.greatest_deviation());
}
} // namespace residua
