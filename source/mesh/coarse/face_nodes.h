#pragma once

#include "mesh/cell.h"
#include "mesh/coarse/coarse_cell.h"

#include <optional>

namespace residua
{
/// The nodes of a coarse face in lexicographic order. Below 3D they repeat.
using FaceNodes = std::array<std::uint32_t, 4>;

FaceNodes nodes_of_face(const CoarseCell &cell, unsigned face, int dimension);

/// Empty if the two faces join their nodes by different edges.
std::optional<Orientation> relative_orientation(const FaceNodes &from, const FaceNodes &to);

/// The number that a corner of a face has after `orientation` is applied.
constexpr unsigned corner_behind(const Orientation &orientation, const unsigned corner)
{
  const unsigned swapped = orientation.swap ? corner / 2 + corner % 2 * 2 : corner;
  return swapped ^ (orientation.flip[0] ? 1U : 0U) ^ (orientation.flip[1] ? 2U : 0U);
}

/// The cell's number for a corner of the face.
constexpr unsigned corner_of_side(const FaceSide &side, const unsigned corner)
{
  return corner_of_face(side.face, corner_behind(side.orientation, corner));
}

/// Whether two cells lie on opposite sides of their common face.
bool face_each_other(const CoarseCell &cell, unsigned face, const CoarseCell &other,
                     const FaceSide &neighbor);
} // namespace residua
