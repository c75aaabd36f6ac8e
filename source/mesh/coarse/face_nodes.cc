#include "mesh/coarse/face_nodes.h"

namespace residua
{
FaceNodes nodes_of_face(const CoarseCell &cell, const unsigned face, const int dimension)
{
  FaceNodes nodes;
  for (unsigned corner = 0; corner < nodes.size(); ++corner)
    nodes[corner] = cell.nodes[corner_of_face(face, corner % corners_per_face(dimension))];
  return nodes;
}

std::optional<Orientation> relative_orientation(const FaceNodes &from, const FaceNodes &to)
{
  for (const bool swap : {false, true})
    for (unsigned flips = 0; flips < 4; ++flips)
      if (from[0] == to[flips] && from[1] == to[flips ^ (swap ? 2U : 1U)] &&
          from[2] == to[flips ^ (swap ? 1U : 2U)])
        return Orientation{swap, {flips % 2 == 1, flips / 2 == 1}};
  return std::nullopt;
}

bool face_each_other(const CoarseCell &cell, const unsigned face, const CoarseCell &other,
                     const FaceSide &neighbor)
{
  // The outward normal and the directions along face f have the handedness (-1)^(f/2 + f + 1).
  const auto &[swap, flip] = neighbor.orientation;
  const bool mirrored =
      (swap != (flip[0] != flip[1])) != (cell.is_left_handed != other.is_left_handed);
  return mirrored == ((face / 2 + face + neighbor.face / 2 + neighbor.face) % 2 == 0);
}
} // namespace residua
