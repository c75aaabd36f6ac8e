#pragma once

#include "mesh/coarse/box_tree.h"
#include "mesh/coarse/coarse_mesh.h"
#include "mesh/coarse/facet.h"

namespace residua
{
/// A face with a cell on one side only, at least in space: it may be periodic.
struct SkinFace
{
  std::uint32_t cell = 0;
  unsigned number = 0;
  /// A point near its middle, and the outward normal there.
  Coordinates point = {};
  Coordinates normal = {};
  /// Of its cell, in the thinnest direction.
  double thickness = 0.;
  /// How far its facets may miss it.
  double roughness = 0.;
  /// How far it may lie outside, and how far inside, the surface that its maker meant. A chord of a
  /// hole protrudes, and a chord of a disc recedes.
  double protrusion = 0.;
  double recess = 0.;
  /// Its range of the skin's facets.
  std::size_t first_facet = 0;
  std::size_t end_facet = 0;
};

/// The surface of a coarse mesh, in flat facets.
class Skin
{
public:
  explicit Skin(const CoarseMesh &mesh);

  const std::vector<SkinFace> &faces() const { return all_faces; }

  const OrientedBox &box(const SkinFace &face) const
  {
    return tree.boxes()[&face - all_faces.data()];
  }

  /// The first of a face's facets that passes `test`, or null.
  template <typename Test>
  const Facet *find_facet(const SkinFace &face, const Test &test) const
  {
    for (std::size_t facet = face.first_facet; facet < face.end_facet; ++facet)
      if (test(facets[facet]))
        return &facets[facet];
    return nullptr;
  }

  /// Visits each two faces that may come within their protrusions and recesses of each other, once.
  template <typename Visit>
  void for_each_near_pair(const Visit &visit) const
  {
    for (const auto &[one, other] : near_pairs)
      visit(all_faces[one], all_faces[other]);
  }

  /// Whether a point is so near a face that it may lie outside the domain that was meant.
  bool is_in_doubt(const Coordinates &point) const;

private:
  void add_face(const CoarseMesh &mesh, std::uint32_t cell, unsigned number);
  void allow_for_curvature(const CoarseMesh &mesh);

  std::vector<SkinFace> all_faces;
  std::vector<Facet> facets;
  BoxTree tree;
  std::vector<BoxTree::Pair> near_pairs;
};

/// The share of a cell's thickness by which a mesher may misplace a node.
inline constexpr double node_tolerance = 1e-3;
} // namespace residua
