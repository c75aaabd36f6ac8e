#pragma once

#include <residua/mesh.h>

namespace residua::curving
{
/// A reference cell, or one of its faces, edges or corners.
struct Form
{
  MeshDescription::Shape shape = MeshDescription::Shape::box;
  int dimension = 0;

  /// That of a face, an edge or a corner with so many corners.
  static Form of_part(std::size_t corners);
};

/// The corners of each face, in the lexicographic order of the face's own coordinates.
std::vector<std::vector<unsigned>> faces_of(const Form &form);

/// The functions of the straight cell that are 1 in a corner.
std::vector<double> hats_at(const Form &form, const Coordinates &reference);

struct ReferencePoints
{
  std::vector<Coordinates> positions;
  /// [point][corner]
  std::vector<std::vector<double>> hats;

  void add(const Form &form, const Coordinates &position);
};

enum class Extent
{
  whole,
  /// Without the points on the rim. A corner is its own inside.
  inside
};

/// Nodes in which polynomials of that order interpolate stably. Those on a face are the face's own.
const ReferencePoints &lobatto_nodes(const Form &form, int order, Extent extent = Extent::whole);

/// Points of a part, as points of the cell in which the part has those corners.
std::vector<Coordinates> in_cell(const Form &cell, const std::vector<unsigned> &corners,
                                 const ReferencePoints &points);
} // namespace residua::curving
