#pragma once

#include "mesh/cell.h"
#include "mesh/coarse_cell.h"

#include <optional>

namespace residua
{
/// The nodes of a coarse face in lexicographic order. Below 3D they repeat.
using FaceNodes = std::array<std::uint32_t, 4>;

FaceNodes nodes_of_face(const CoarseCell &cell, unsigned face, int dimension);

/// Empty if the two faces join their nodes by different edges.
std::optional<Orientation> relative_orientation(const FaceNodes &from, const FaceNodes &to);

/// Whether two right-handed cells lie on opposite sides of their common face.
bool face_each_other(unsigned face, const FaceSide &neighbor);
} // namespace residua
