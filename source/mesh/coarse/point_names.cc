#include "mesh/coarse/point_names.h"

#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/signed_sets.h"

#include <tuple>

namespace residua
{
TreePoint TreePoint::in(const Cell &cell, const Index &index, const std::uint64_t parts,
                        const std::uint32_t tag)
{
  TreePoint point = {cell.tree, tag};
  for (int k = 0; k < 3; ++k)
    point.y[cell.path[k]] = cell.position[cell.path[k]] * parts + index[k];
  return point;
}

std::size_t TreePoint::Hash::operator()(const TreePoint &point) const
{
  std::uint64_t bits = std::uint64_t{point.tag} << 32U | point.tree;
  for (const std::uint64_t coordinate : point.y)
  {
    bits = (bits + coordinate) * 0x9e3779b97f4a7c15U;
    bits ^= bits >> 29U;
  }
  return bits;
}

PointNames::PointNames(const CoarseMesh &coarse_)
  : coarse(coarse_)
{
  const int dim = coarse.dimension();
  const auto entry = [&](const std::uint32_t tree, const unsigned corner)
  {
    return tree * corners_per_cell(dim) +
           (coarse.has_simplices() ? corner_at(vertex_at(corner)) : corner);
  };
  SignedSets sets(coarse.size() * corners_per_cell(dim));
  for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
    for (unsigned face = 0; face < faces_per_cell(dim); ++face)
      if (const std::optional<FaceSide> &behind = coarse.face(tree, face).neighbor;
          behind && behind->cell <= tree)
        for (unsigned corner = 0; corner < corners_per_face(dim); ++corner)
          sets.join(entry(tree, corner_of_face(face, corner)),
                    entry(behind->cell, corner_of_side(*behind, corner)), false);
  first_corners.resize(sets.size());
  for (std::uint32_t i = 0; i < sets.size(); ++i)
    first_corners[i] = sets.root(i).member;
}

bool PointNames::lies_on(const TreePoint &point, const std::uint64_t whole,
                         const unsigned face) const
{
  if (coarse.has_simplices())
    return !is_collapsed(face) && barycentric(point.y, whole)[vertex_opposite(face)] == 0;
  return point.y[face / 2] == face % 2 * whole;
}

TreePoint PointNames::across(const TreePoint &point, const std::uint64_t whole,
                             const unsigned face) const
{
  const auto &[tree, other, turn] = *coarse.face(point.tree, face).neighbor;
  const int dim = coarse.dimension();
  TreePoint image = {tree, point.tag};
  if (!coarse.has_simplices())
  {
    image.y[other / 2] = other % 2 * whole;
    for (int k = 0; k + 1 < dim; ++k)
    {
      const std::uint64_t along = point.y[directions_along(face)[turn.swap ? 1 - k : k]];
      image.y[directions_along(other)[k]] = turn.flip[k] ? whole - along : along;
    }
    return image;
  }
  const std::array<std::uint64_t, 4> weights = barycentric(point.y, whole);
  for (unsigned k = 0; k < static_cast<unsigned>(dim); ++k)
  {
    const unsigned own = turn.flip[0] ? 1 - k : k;
    const unsigned vertex = k + (k >= vertex_opposite(other) ? 1 : 0);
    for (unsigned d = 0; d < vertex; ++d)
      image.y[d] += weights[own + (own >= vertex_opposite(face) ? 1 : 0)];
  }
  return image;
}

TreePoint PointNames::of(const TreePoint &point, const std::uint64_t whole) const
{
  const int dim = coarse.dimension();
  if (std::all_of(point.y.begin(), point.y.end(),
                  [&](const std::uint64_t y) { return y == 0 || y == whole; }))
  {
    unsigned corner = 0;
    for (int d = 0; d < dim; ++d)
      corner |= point.y[d] == whole ? 1U << d : 0U;
    const std::uint32_t first =
        first_corners[point.tree * corners_per_cell(dim) +
                      (coarse.has_simplices() ? corner_at(vertex_at(corner)) : corner)];
    return {first / corners_per_cell(dim),
            point.tag,
            {first % corners_per_cell(dim), ~std::uint64_t{0}}};
  }

  images.assign(1, point);
  for (std::size_t i = 0; i < images.size(); ++i)
    for (unsigned face = 0; face < faces_per_cell(dim); ++face)
      if (lies_on(images[i], whole, face) && coarse.face(images[i].tree, face).neighbor)
        if (const TreePoint image = across(images[i], whole, face);
            std::find(images.begin(), images.end(), image) == images.end())
          images.push_back(image);
  return *std::min_element(images.begin(), images.end(),
                           [](const TreePoint &a, const TreePoint &b)
                           { return std::tie(a.tree, a.y) < std::tie(b.tree, b.y); });
}

TreePoint PointNames::of_vertex(const Cell &cell, const TreePoint::Index &halves) const
{
  constexpr unsigned finest = 32;
  TreePoint point = TreePoint::in(cell, halves, 2, 0);
  for (std::uint64_t &y : point.y)
    y <<= finest - 1 - cell.level();
  return of(point, std::uint64_t{1} << finest);
}
} // namespace residua
