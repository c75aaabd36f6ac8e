#pragma once

#include "mesh/forest/isotropic_forest.h"

#include <cmath>
#include <map>
#include <string>

namespace residua
{
/// The length, area or volume, by a Gauss rule that is exact up to degree 7 on each cell of that
/// level.
inline double measure_of(const CoarseMesh &mesh, const unsigned level = 0)
{
  const double inner = std::sqrt(3. / 7 - std::sqrt(4.8) / 7) / 2;
  const double outer = std::sqrt(3. / 7 + std::sqrt(4.8) / 7) / 2;
  const std::vector<double> gauss = {0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer};
  const auto weight = [](const std::size_t i)
  { return 0.25 + (i % 3 == 0 ? -1 : 1) * std::sqrt(30.) / 72; };
  std::vector<MappedPoint> points;
  long double sum = 0;
  for (const Leaf &leaf : uniform_leaves(mesh, level))
  {
    mesh.map(leaf.cell, {gauss, gauss, gauss}, points);
    for (std::size_t q = 0; q < points.size(); ++q)
      sum += signed_measure(points[q].axes, mesh.dimension()) * weight(q % 4) *
             (mesh.dimension() > 1 ? weight(q / 4 % 4) : 1) *
             (mesh.dimension() > 2 ? weight(q / 16) : 1);
  }
  return static_cast<double>(sum);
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
