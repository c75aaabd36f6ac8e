#pragma once

#include "mesh/forest/forest.h"

#include <functional>
#include <optional>

namespace residua
{
/// Gives the face of that number whose inner cell is that leaf; its sides hold leaf numbers. Empty
/// if the face has collapsed, or if what lies behind it is finer or unknown.
using FaceFinder = std::function<std::optional<Face>(unsigned leaf, unsigned number)>;

// The arguments must outlive the finder.
FaceFinder faces_of_boxes(const CoarseMesh &coarse, const std::vector<Leaf> &leaves);
FaceFinder faces_of_simplices(const CoarseMesh &coarse, const std::vector<Leaf> &leaves);
} // namespace residua
