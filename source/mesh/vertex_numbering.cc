#include "mesh/vertex_numbering.h"

#include <algorithm>
#include <numeric>

namespace residua
{
namespace
{
using Sources = decltype(Vertices::OfCell::sources);

/// A cell's `code` from p4est has three groups of `dimension` bits: the corner that it shares with
/// its parent, and whether each face and (in 3D) each edge at that corner hangs. A hanging corner
/// holds the vertex of the parent's corner of the same number.
Sources sources_of_corners(const unsigned code, const int dimension)
{
  const unsigned all_directions = corners_per_cell(dimension) - 1;
  const unsigned shared = code & all_directions;
  const unsigned hanging_faces = (code >> dimension) & all_directions;
  const unsigned hanging_edges = code >> (2 * dimension);

  Sources sources = {};
  for (unsigned corner = 0; corner <= all_directions; ++corner)
  {
    const unsigned away = corner ^ shared;
    const bool on_an_edge = (away & (away - 1)) == 0;
    const bool hangs = (hanging_faces & ~away) != 0 || (on_an_edge && (hanging_edges & away) != 0);
    for (unsigned source = 0; source <= all_directions; ++source)
      if (hangs ? ((source ^ shared) & ~away) == 0 : source == corner)
        sources[corner] |= 1U << source;
  }
  return sources;
}
} // namespace

Vertices vertices_of_intervals(const LocalMesh &mesh)
{
  Vertices vertices;
  vertices.cells.assign(mesh.owned, {{}, sources_of_corners(0, 1)});
  for (const Face &face : mesh.faces)
  {
    vertices.cells[face.inner.cell].vertices[face.inner.face] = vertices.owned;
    if (face.kind != Face::Kind::boundary)
      vertices.cells[face.outer.cell].vertices[face.outer.face] = vertices.owned;
    ++vertices.owned;
  }
  vertices.global.resize(vertices.owned);
  std::iota(vertices.global.begin(), vertices.global.end(), std::size_t{0});
  return vertices;
}

template <int dim>
Vertices vertices_of_forest(const typename P4est<dim>::Forest &forest)
{
  // p4est only reads the forest, but does not say so.
  const auto nodes = P4est<dim>::corner_nodes(const_cast<typename P4est<dim>::Forest &>(forest));
  constexpr unsigned corners = corners_per_cell(dim);
  std::array<Sources, 1U << (dim * dim)> sources_by_code = {};
  for (unsigned code = 0; code < sources_by_code.size(); ++code)
    sources_by_code[code] = sources_of_corners(code, dim);

  Vertices vertices;
  vertices.cells.resize(nodes->num_local_elements);
  for (std::size_t number = 0; number < vertices.cells.size(); ++number)
  {
    Vertices::OfCell &cell = vertices.cells[number];
    std::copy_n(nodes->element_nodes + number * corners, corners, cell.vertices.begin());
    cell.sources = sources_by_code[nodes->face_code[number]];
  }

  vertices.owned = nodes->owned_count;
  vertices.global.resize(nodes->num_local_nodes);
  const auto first_foreign = vertices.global.begin() + vertices.owned;
  std::iota(vertices.global.begin(), first_foreign, nodes->global_offset);
  std::copy_n(nodes->nonlocal_nodes, vertices.global.size() - vertices.owned, first_foreign);
  return vertices;
}

template Vertices vertices_of_forest<2>(const P4est<2>::Forest &);
template Vertices vertices_of_forest<3>(const P4est<3>::Forest &);
} // namespace residua
