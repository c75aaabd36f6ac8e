#include "curving/reference_points.h"

#include "mesh/coarse/shape_functions.h"
#include "mesh/coarse/vectors.h"
#include "mesh/reference_cell.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace residua::curving
{
namespace
{
using Shape = MeshDescription::Shape;

double lobatto_point(const int index, const int order)
{
  return index == order ? 1. : std::pow(std::sin(M_PI_2 * index / order), 2);
}

/// The barycentric coordinates of the node with these indices: a mean of the nodes on the faces
/// (Isaac, 2020).
std::vector<double> simplex_node(const std::vector<int> &indices)
{
  const int order = std::accumulate(indices.begin(), indices.end(), 0);
  std::vector<double> node(indices.size());
  if (indices.size() == 1)
    return {1.};
  double total = 0.;
  for (std::size_t face = 0; face < indices.size(); ++face)
    if (indices[face] < order)
    {
      const double weight = lobatto_point(order - indices[face], order);
      std::vector<int> others = indices;
      others.erase(others.begin() + face);
      const std::vector<double> on_face = simplex_node(others);
      for (std::size_t k = 0; k < on_face.size(); ++k)
        node[k < face ? k : k + 1] += weight * on_face[k];
      total += weight;
    }
  for (double &coordinate : node)
    coordinate /= total;
  return node;
}

ReferencePoints make_nodes(const Form &form, const int order, const Extent extent)
{
  const int leading = simplex_directions(form.shape, form.dimension);
  const auto last = [&](const int direction) { return direction < form.dimension ? order : 0; };
  ReferencePoints nodes;
  std::array<int, 3> index = {};
  for (index[2] = 0; index[2] <= last(2); ++index[2])
    for (index[1] = 0; index[1] <= last(1); ++index[1])
      for (index[0] = 0; index[0] <= last(0); ++index[0])
      {
        std::vector<int> in_simplex(index.begin(), index.begin() + leading);
        in_simplex.push_back(order - std::accumulate(in_simplex.begin(), in_simplex.end(), 0));
        if (in_simplex.back() < 0)
          continue;
        const std::vector<double> barycentric = simplex_node(in_simplex);
        Coordinates position = {};
        for (int d = 0; d < form.dimension; ++d)
          position[d] = d < leading ? barycentric[d] : lobatto_point(index[d], order);
        const std::vector<double> hats = hats_at(form, position);
        if (extent == Extent::whole || *std::min_element(hats.begin(), hats.end()) > 0.)
          nodes.add(form, position);
      }
  return nodes;
}
} // namespace

Form Form::of_part(const std::size_t corners)
{
  return {corners == 3 ? Shape::simplex : Shape::box,
          corners > 2 ? 2 : static_cast<int>(corners) - 1};
}

std::vector<std::vector<unsigned>> faces_of(const Form &form)
{
  if (form.shape == Shape::prism)
    return {{0, 1, 2}, {3, 4, 5}, {0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 4, 5}};
  if (form.shape == Shape::simplex && form.dimension == 3)
    return {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}};
  if (form.shape == Shape::simplex && form.dimension == 2)
    return {{0, 1}, {0, 2}, {1, 2}};
  std::vector<std::vector<unsigned>> faces(faces_per_cell(form.dimension));
  for (unsigned face = 0; face < faces.size(); ++face)
    for (unsigned corner = 0; corner < corners_per_face(form.dimension); ++corner)
      faces[face].push_back(corner_of_face(face, corner));
  return faces;
}

std::vector<double> hats_at(const Form &form, const Coordinates &reference)
{
  if (form.dimension == 0)
    return {1.};
  std::vector<double> hats;
  for (const Coordinates &corner : reference_corners(form.shape, form.dimension))
  {
    const double value =
        hat(corner, reference, simplex_directions(form.shape, form.dimension), form.dimension);
    hats.push_back(std::abs(value) < 1e-15 ? 0. : value);
  }
  return hats;
}

void ReferencePoints::add(const Form &form, const Coordinates &position)
{
  positions.push_back(position);
  hats.push_back(hats_at(form, position));
}

const ReferencePoints &lobatto_nodes(const Form &form, const int order, const Extent extent)
{
  static std::map<std::tuple<Shape, int, int, Extent>, ReferencePoints> known;
  const auto [nodes, is_new] = known.try_emplace({form.shape, form.dimension, order, extent});
  if (is_new)
    nodes->second = make_nodes(form, order, extent);
  return nodes->second;
}

std::vector<Coordinates> in_cell(const Form &cell, const std::vector<unsigned> &corners,
                                 const ReferencePoints &points)
{
  const std::vector<Coordinates> of_cell = reference_corners(cell.shape, cell.dimension);
  std::vector<Coordinates> positions(points.hats.size());
  for (std::size_t point = 0; point < positions.size(); ++point)
    for (std::size_t k = 0; k < corners.size(); ++k)
      positions[point] = moved(positions[point], points.hats[point][k], of_cell[corners[k]]);
  return positions;
}
} // namespace residua::curving
