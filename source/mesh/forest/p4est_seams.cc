#include "mesh/forest/p4est_seams.h"

#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/signed_sets.h"

#include <numeric>
#include <utility>

namespace residua
{
namespace
{
constexpr unsigned edges_per_cell = 12;

/// p4est's number for the edge between two corners.
unsigned edge_between(const unsigned start, const unsigned end)
{
  const unsigned direction = (start ^ end) / 2;
  const std::array<unsigned, 2> across = directions_along(2 * direction);
  return 4 * direction + (start >> across[0]) % 2 + (start >> across[1]) % 2 * 2;
}

/// The trees at each corner, or at each edge, in p4est's layout.
struct Incidence
{
  /// `old_of_tree` holds `per_tree` members of `joined` for each tree.
  Incidence(const p4est_topidx_t *const old_of_tree, const std::size_t tree_count,
            const unsigned per_tree, SignedSets &joined)
    : of_tree(tree_count * per_tree)
    , trees(of_tree.size())
    , numbers(of_tree.size())
  {
    std::vector<p4est_topidx_t> renumbered(joined.size());
    for (std::uint32_t member = 0; member < joined.size(); ++member)
    {
      const std::uint32_t root = joined.root(member).member;
      renumbered[member] = root == member ? count++ : renumbered[root];
    }

    offsets.resize(count + 1);
    for (std::size_t entry = 0; entry < of_tree.size(); ++entry)
    {
      of_tree[entry] = renumbered[old_of_tree[entry]];
      ++offsets[of_tree[entry]];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    for (std::size_t entry = of_tree.size(); entry-- > 0;)
    {
      const p4est_topidx_t place = --offsets[of_tree[entry]];
      trees[place] = static_cast<p4est_topidx_t>(entry / per_tree);
      numbers[place] = static_cast<std::int8_t>(
          entry % per_tree + (joined.root(old_of_tree[entry]).opposed ? per_tree : 0));
    }
  }

  p4est_topidx_t count = 0;
  std::vector<p4est_topidx_t> of_tree;
  std::vector<p4est_topidx_t> offsets;
  std::vector<p4est_topidx_t> trees;
  std::vector<std::int8_t> numbers;
};

/// The numbers, in its own tree and in the one behind, of a corner of a seam.
std::array<unsigned, 2> corners_at(const Seam &seam, const unsigned corner)
{
  return {corner_of_face(seam.face, corner), corner_of_side(seam.behind, corner)};
}

template <int dim, typename Connectivity>
void join_faces(const std::vector<Seam> &seams, Connectivity &connectivity)
{
  constexpr unsigned faces = faces_per_cell(dim);
  for (const auto &[tree, face, behind] : seams)
    if (face <= behind.face)
    {
      // p4est names an orientation by the image of the lower face's first corner.
      const unsigned turn = faces * corner_behind(behind.orientation, 0);
      const std::size_t here = std::size_t{tree} * faces + face;
      const std::size_t there = std::size_t{behind.cell} * faces + behind.face;
      connectivity.tree_to_tree[here] = static_cast<p4est_topidx_t>(behind.cell);
      connectivity.tree_to_tree[there] = static_cast<p4est_topidx_t>(tree);
      connectivity.tree_to_face[here] = static_cast<std::int8_t>(turn + behind.face);
      connectivity.tree_to_face[there] = static_cast<std::int8_t>(turn + face);
    }
}

template <int dim, typename Connectivity>
Incidence join_corners(const std::vector<Seam> &seams, const Connectivity &connectivity)
{
  const auto corner_of = [&](const std::size_t tree, const unsigned number)
  { return connectivity.tree_to_corner[tree * corners_per_cell(dim) + number]; };
  SignedSets joined(connectivity.num_corners);
  for (const Seam &seam : seams)
    for (unsigned corner = 0; corner < corners_per_face(dim); ++corner)
    {
      const auto [here, there] = corners_at(seam, corner);
      joined.join(corner_of(seam.tree, here), corner_of(seam.behind.cell, there), false);
    }
  return Incidence(connectivity.tree_to_corner, connectivity.num_trees, corners_per_cell(dim),
                   joined);
}

Incidence join_edges(const std::vector<Seam> &seams, const p8est_connectivity_t &connectivity)
{
  const auto edge_of = [&](const std::size_t tree, const unsigned start, const unsigned end)
  { return connectivity.tree_to_edge[tree * edges_per_cell + edge_between(start, end)]; };
  constexpr std::array<std::array<unsigned, 2>, 4> face_edges = {{{0, 1}, {2, 3}, {0, 2}, {1, 3}}};
  SignedSets joined(connectivity.num_edges);
  for (const Seam &seam : seams)
    for (const auto &[start, end] : face_edges)
    {
      const auto [start_here, start_there] = corners_at(seam, start);
      const auto [end_here, end_there] = corners_at(seam, end);
      joined.join(edge_of(seam.tree, start_here, end_here),
                  edge_of(seam.behind.cell, start_there, end_there), start_there > end_there);
    }
  return Incidence(connectivity.tree_to_edge, connectivity.num_trees, edges_per_cell, joined);
}
} // namespace

void join_seams(const std::vector<Seam> &seams, p4est_connectivity_t &connectivity)
{
  join_faces<2>(seams, connectivity);
  const Incidence corners = join_corners<2>(seams, connectivity);
  p4est_connectivity_t *const other = p4est_connectivity_new_copy(
      connectivity.num_vertices, connectivity.num_trees, corners.count, connectivity.vertices,
      connectivity.tree_to_vertex, connectivity.tree_to_tree, connectivity.tree_to_face,
      corners.of_tree.data(), corners.offsets.data(), corners.trees.data(), corners.numbers.data());
  std::swap(connectivity, *other);
  p4est_connectivity_destroy(other);
}

void join_seams(const std::vector<Seam> &seams, p8est_connectivity_t &connectivity)
{
  join_faces<3>(seams, connectivity);
  const Incidence edges = join_edges(seams, connectivity);
  const Incidence corners = join_corners<3>(seams, connectivity);
  p8est_connectivity_t *const other = p8est_connectivity_new_copy(
      connectivity.num_vertices, connectivity.num_trees, edges.count, corners.count,
      connectivity.vertices, connectivity.tree_to_vertex, connectivity.tree_to_tree,
      connectivity.tree_to_face, edges.of_tree.data(), edges.offsets.data(), edges.trees.data(),
      edges.numbers.data(), corners.of_tree.data(), corners.offsets.data(), corners.trees.data(),
      corners.numbers.data());
  std::swap(connectivity, *other);
  p8est_connectivity_destroy(other);
}
} // namespace residua
