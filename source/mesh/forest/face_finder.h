#pragma once

#include "mesh/forest/forest.h"

#include <functional>
#include <optional>

namespace residua
{
/// Gives the face of that number whose inner cell is that leaf; its sides hold leaf numbers. Empty
/// if the face has collapsed, or if what lies behind it is unknown, or finer along it.
using FaceFinder = std::function<std::optional<Face>(unsigned leaf, unsigned number)>;

/// For hashes: each bit of the number changes about half of the result's.
constexpr std::uint64_t scramble(const std::uint64_t number)
{
  const std::uint64_t product = number * 0x9E3779B97F4A7C15U;
  return product ^ product >> 29U;
}

// The arguments must outlive the finder.
FaceFinder faces_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &leaves);
FaceFinder faces_of_simplices(const CoarseMesh &coarse, const std::vector<Leaf> &leaves);
} // namespace residua
