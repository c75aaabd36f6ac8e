#pragma once

#include "mesh/coarse/multilinear_map.h"
#include "output/patch.h"

namespace residua
{
/// Appends the cut of a 3D cell with the plane z = `height`. The cell is given by n + 1 points a
/// direction, with their values as [field][point], and taken as linear between them.
void add_slice(int n, const std::vector<MappedPoint> &points, const std::vector<double> &values,
               double height, std::uint8_t degree, std::vector<Patch> &patches);
} // namespace residua
