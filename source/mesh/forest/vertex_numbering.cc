#include "mesh/forest/vertex_numbering.h"

#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/signed_sets.h"

#include <algorithm>
#include <numeric>

namespace residua
{
namespace
{
using Sources = decltype(Vertices::OfCell::sources);

/// `shared` is the corner that a cell shares with its parent. A hanging corner holds the vertex at
/// the parent's corner of the same number.
std::uint8_t sources_of(const unsigned corner, const unsigned shared, const bool hangs)
{
  if (!hangs)
    return 1U << corner;
  std::uint8_t sources = 0;
  for (unsigned source = 0; source < corners_per_cell(3); ++source)
    if (((source ^ shared) & ~(corner ^ shared)) == 0)
      sources |= 1U << source;
  return sources;
}

/// p4est's code has groups of `dimension` bits: the corner shared with the parent, and whether each
/// face and (in 3D) each edge at that corner hangs.
Sources decode(const unsigned code, const int dimension)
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
    sources[corner] =
        sources_of(corner, shared,
                   (hanging_faces & ~away) != 0 || (on_an_edge && (hanging_edges & away) != 0));
  }
  return sources;
}

/// The corners of all cells, cell after cell, as sets of those that coincide.
struct Points
{
  explicit Points(const LocalMesh &mesh)
    : sets(std::size_t{mesh.owned} * corners_per_cell(mesh.dimension()))
    , hangs(sets.size())
  {
    const auto entry = [&](const FaceSide &side, const unsigned corner)
    { return side.cell * corners_per_cell(mesh.dimension()) + corner_of_side(side, corner); };
    const unsigned corners = corners_per_face(mesh.dimension());
    for (const Face &face : mesh.faces)
      for (unsigned corner = 0; face.kind != Face::Kind::boundary && corner < corners; ++corner)
        if (face.kind == Face::Kind::conforming || corner == 0)
          sets.join(entry(face.inner, corner), entry(face.outer, corner), false);
    for (const Face &face : mesh.faces)
      for (unsigned corner = 1; face.kind == Face::Kind::hanging && corner < corners; ++corner)
        hangs[sets.root(entry(face.inner, corner)).member] = true;
  }

  SignedSets sets;
  /// For the first member of each set.
  std::vector<bool> hangs;
};

/// A hanging corner k takes its vertex from sibling k, which the 2:1 balance keeps from being
/// split.
void fill_hanging_corners(const LocalMesh &mesh, Vertices &vertices)
{
  std::vector<std::array<unsigned, 8>> parents_by_level(Mesh::deepest_level(mesh.dimension()) + 1);
  for (const bool forwards : {true, false})
    for (unsigned step = 0; step < mesh.owned; ++step)
    {
      const unsigned number = forwards ? step : mesh.owned - 1 - step;
      const unsigned shared = mesh.cells[number].child_number();
      Vertices::OfCell &cell = vertices.cells[number];
      std::array<unsigned, 8> &parent = parents_by_level[mesh.cells[number].level];
      parent[shared] = cell.vertices[shared];
      for (unsigned corner = 0; corner < corners_per_cell(mesh.dimension()); ++corner)
        if (cell.sources[corner] != 1U << corner && (corner < shared) == forwards)
          cell.vertices[corner] = parent[corner];
    }
}
} // namespace

Vertices vertices_of_whole_mesh(const LocalMesh &mesh)
{
  const unsigned corners = corners_per_cell(mesh.dimension());
  Points points(mesh);
  Vertices vertices;
  vertices.cells.resize(mesh.owned);
  for (unsigned number = 0; number < mesh.owned; ++number)
    for (unsigned corner = 0; corner < corners; ++corner)
    {
      const std::uint32_t entry = number * corners + corner;
      const std::uint32_t first = points.sets.root(entry).member;
      Vertices::OfCell &cell = vertices.cells[number];
      cell.sources[corner] =
          sources_of(corner, mesh.cells[number].child_number(), points.hangs[first]);
      if (!points.hangs[first])
        cell.vertices[corner] = first == entry
                                    ? vertices.owned++
                                    : vertices.cells[first / corners].vertices[first % corners];
    }
  fill_hanging_corners(mesh, vertices);
  vertices.global.resize(vertices.owned);
  std::iota(vertices.global.begin(), vertices.global.end(), std::size_t{0});
  return vertices;
}

template <int dim>
Vertices vertices_of_forest(typename P4est<dim>::Forest &forest)
{
  auto *const nodes = P4est<dim>::create_nodes(&forest, ghosts_of<dim>(forest).get(), 1);
  constexpr unsigned corners = corners_per_cell(dim);
  std::array<Sources, 1U << (dim * dim)> sources_by_code = {};
  for (unsigned code = 0; code < sources_by_code.size(); ++code)
    sources_by_code[code] = decode(code, dim);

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
  P4est<dim>::destroy_nodes(nodes);
  return vertices;
}

template Vertices vertices_of_forest<2>(P4est<2>::Forest &);
template Vertices vertices_of_forest<3>(P4est<3>::Forest &);
} // namespace residua
