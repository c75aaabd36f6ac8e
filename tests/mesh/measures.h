#pragma once

#include "mesh/coarse_mesh.h"

#include <cmath>
#include <map>
#include <string>

namespace residua
{
/// The length, area or volume, by a Gauss rule that is exact for multilinear cells.
inline double measure_of(const CoarseMesh &mesh)
{
  const std::vector<double> gauss = {0.5 - std::sqrt(1. / 12), 0.5 + std::sqrt(1. / 12)};
  std::vector<MappedPoint> points;
  double sum = 0;
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
  {
    mesh.map({tree, 0, {}}, {gauss, gauss, gauss}, points);
    for (const MappedPoint &point : points)
      sum += signed_measure(point.axes, mesh.dimension());
  }
  return sum / corners_per_cell(mesh.dimension());
}

using FaceCounts = std::map<std::string, int>;

inline FaceCounts faces_by_boundary(const CoarseMesh &mesh)
{
  FaceCounts counts;
  for (const MeshDescription::Group &boundary : mesh.boundaries())
    counts[boundary.name] = 0;
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const CoarseFace &face = mesh.face(tree, number); !face.neighbor)
        ++counts[mesh.boundaries()[face.boundary].name];
  return counts;
}
} // namespace residua
