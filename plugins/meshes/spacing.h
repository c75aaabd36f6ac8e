#pragma once

#include <residua/mesh.h>

#include <algorithm>
#include <cmath>

namespace residua
{
/// The ends of `cells` cells from `first` to `last`, each `growth` times as long as the one before.
inline std::vector<double> spaced(const double first, const double last, const int cells,
                                  const double growth = 1.)
{
  std::vector<double> ends = {0.};
  for (int cell = 0; cell < cells; ++cell)
    ends.push_back(ends.back() + std::pow(growth, cell));
  for (double &end : ends)
    end = first + (last - first) * (end / ends.back());
  ends.back() = last;
  return ends;
}

/// The Chebyshev-Lobatto points of [0,1], in which interpolation of any order is stable.
inline std::vector<double> lobatto_points(const int order)
{
  std::vector<double> points;
  for (int i = 0; i <= order; ++i)
    points.push_back(i == order ? 1. : std::pow(std::sin(M_PI_2 * i / order), 2));
  return points;
}

inline MeshDescription::NodeLayout lobatto_layout(const int dimension, const int order)
{
  const std::vector<double> line = lobatto_points(order);
  const std::vector<double> flat = {0.};
  MeshDescription::NodeLayout layout = {order, {}};
  for (const double z : dimension > 2 ? line : flat)
    for (const double y : dimension > 1 ? line : flat)
      for (const double x : line)
        layout.reference_nodes.push_back({x, y, z});
  return layout;
}

inline bool is_corner(const Coordinates &reference)
{
  return std::all_of(reference.begin(), reference.end(),
                     [](const double s) { return s == 0. || s == 1.; });
}
} // namespace residua
