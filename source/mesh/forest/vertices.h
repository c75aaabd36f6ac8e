#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace residua
{
/// The unknowns of the continuous multilinear functions: the vertices that do not hang, with those
/// of a periodic pair taken as one.
struct Vertices
{
  struct OfCell
  {
    /// Local numbers; 2^d are used.
    std::array<unsigned, 8> vertices = {};
    /// The value at corner k is the mean of those at vertices[j], for the bits j of sources[k].
    std::array<std::uint8_t, 8> sources = {};
  };

  /// For each owned cell.
  std::vector<OfCell> cells;
  /// For each local number, that across the ranks. The owned vertices come first, and form a range
  /// that follows the previous rank's.
  std::vector<std::size_t> global;
  unsigned owned = 0;
};
} // namespace residua
