#pragma once

#include "mesh/coarse/skin.h"

namespace residua
{
/// The parts of a mesh that faces join, periodic ones too, and where they touch without being
/// joined.
struct Pieces
{
  /// Boundary faces that lie on each other. Within one piece, they are a slit.
  struct Contact
  {
    /// In rising order.
    std::array<std::uint32_t, 2> pieces = {};
    /// Of both sides together.
    std::size_t faces = 0;
    /// The names of their boundaries.
    std::vector<std::string> boundaries;
    /// An example: two cells, and a point between them.
    std::array<std::uint32_t, 2> cells = {};
    Coordinates point = {};
  };

  /// The first cell of each piece.
  std::vector<std::uint32_t> first_cells;
  std::vector<Contact> contacts;
};

Pieces find_pieces(const CoarseMesh &mesh, const Skin &skin);

/// Lines for the user: a warning of pieces that touch, and a remark on slits and on pieces apart.
std::vector<std::string> remarks_on(const Pieces &pieces, const CoarseMesh &mesh);
} // namespace residua
