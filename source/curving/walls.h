#pragma once

#include "curving/given_mesh.h"
#include "curving/true_shape.h"

#include <map>

namespace residua::curving
{
/// The faces that have a place to keep: on the outline, between materials, or in a group.
class Walls
{
public:
  /// Connected faces of the same groups, on one surface of the true shape, or else in one plane.
  struct Patch
  {
    std::optional<unsigned> surface;
    /// Of its first face.
    Coordinates normal = {};
    bool is_plane = true;
  };

  /// Indices into the patches, rising.
  using PatchSet = std::vector<unsigned>;

  /// A face of the walls, or an edge or a corner of one.
  struct Piece : Part
  {
    /// Of the faces that it belongs to.
    PatchSet patches;
  };

  Walls(const GivenMesh &mesh, const TrueShape &shape);

  /// Null for a part that is none of the walls'.
  const Piece *find(const Nodes &nodes) const;

  /// Moves points of a piece onto all its patches. A plane one is taken to pass through the
  /// points `given` that they had before any curving.
  std::vector<Coordinates> projected(const Piece &piece, std::vector<Coordinates> points,
                                     const std::vector<Coordinates> &given) const;

  /// Those of a piece's patches, near a point.
  std::vector<Coordinates> normals(const Piece &piece, const Coordinates &x) const;

  bool has_surface(const Piece &piece) const;

  const GivenMesh &mesh;
  const TrueShape &shape;
  std::vector<Patch> patches;
  /// By their keys.
  std::map<Nodes, Piece> pieces;

private:
  void add(const Part &part, unsigned patch);
};

/// An orthonormal basis of their span, in which directions that nearly agree count once.
std::vector<Coordinates> span_of(const std::vector<Coordinates> &normals);
} // namespace residua::curving
