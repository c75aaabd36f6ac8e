#pragma once

#include "spacing.h"

#include <complex>
#include <functional>
#include <map>

namespace residua
{
using PlanePoint = std::complex<double>;

/// Builds a plane mesh from mapped rectangles, and in 3D extrudes it along z. Each cell gets the
/// least order that follows its map to round-off.
class CurvedBlocks
{
public:
  using Map = std::function<PlanePoint(double u, double v)>;

  /// The boundaries at the least and the greatest u, then v. An empty name is none.
  using Sides = std::array<std::string, 4>;

  /// Reads the keys of the extrusion. The boundaries get their ids in the order of `names`.
  CurvedBlocks(Parameters &parameters, std::vector<std::string> names)
  {
    mesh.dimension = parameters.dimension();
    if (mesh.dimension == 1)
      parameters.reject("Generator", "this generator needs Dimension = 2 or 3.");
    if (mesh.dimension == 3)
    {
      const double depth = parameters.positive("Depth", 1., "The extent in z, from 0.");
      levels = spaced(0., depth, parameters.integer("Cells in depth", 1, 1, 1000, "Along z."));
      names.insert(names.end(), {"back", "front"});
    }
    for (const std::string &name : names)
      mesh.boundaries.push_back({static_cast<int>(mesh.boundaries.size()), name});
  }

  /// The cells end at `us` and `vs`. Corners that coincide with earlier ones are shared.
  void add(const Map &map, const std::vector<double> &us, const std::vector<double> &vs,
           const Sides &sides)
  {
    for (std::size_t j = 0; j + 1 < vs.size(); ++j)
      for (std::size_t i = 0; i + 1 < us.size(); ++i)
      {
        const Map cell_map = [&](const double s, const double t)
        { return map(between(us[i], us[i + 1], s), between(vs[j], vs[j + 1], t)); };
        const std::array<bool, 4> touches = {i == 0, i + 2 == us.size(), j == 0,
                                             j + 2 == vs.size()};
        Sides own;
        for (unsigned side = 0; side < 4; ++side)
          own[side] = touches[side] ? sides[side] : "";
        add_column(cell_map, own);
      }
  }

  MeshDescription mesh;
  /// The middles of the cells whose map even the highest order misses by a millionth of their size.
  std::vector<PlanePoint> rough_places;

private:
  static constexpr int highest_order = 12;

  static double between(const double a, const double b, const double t)
  {
    return t == 1. ? b : a + t * (b - a);
  }

  int order_for(const Map &map)
  {
    const double size = std::max(std::abs(map(0., 0.)), std::abs(map(1., 1.)));
    for (int order = 1; order <= highest_order; ++order)
    {
      const std::vector<double> points = lobatto_points(order);
      double error = 0.;
      for (const double probe : {0.13, 0.58})
        for (const double across : {0., 0.4, 1.})
        {
          PlanePoint along_u = -map(probe, across);
          PlanePoint along_v = -map(across, probe);
          for (const double point : points)
          {
            double weight = 1.;
            for (const double other : points)
              weight *= other == point ? 1. : (probe - other) / (point - other);
            along_u += weight * map(point, across);
            along_v += weight * map(across, point);
          }
          error = std::max({error, std::abs(along_u), std::abs(along_v)});
        }
      if (error <= 1e-14 * size)
        return order;
      if (order == highest_order && !(error <= 1e-6 * std::abs(map(1., 1.) - map(0., 0.))))
        rough_places.push_back(map(0.5, 0.5));
    }
    return highest_order;
  }

  /// Returns the node on the first level; those above it follow.
  std::size_t corner_at(const PlanePoint point, const double tolerance)
  {
    // An oblique direction tells the corners of a regular mesh apart.
    const double key = point.real() + 0.618 * point.imag();
    const auto last = corners.upper_bound(key + 2. * tolerance);
    for (auto near = corners.lower_bound(key - 2. * tolerance); near != last; ++near)
      if (const Coordinates &x = mesh.nodes[near->second];
          std::abs(PlanePoint(x[0], x[1]) - point) <= tolerance)
        return near->second;
    for (const double z : levels)
      mesh.nodes.push_back({point.real() + 0., point.imag() + 0., z});
    return corners.emplace(key, mesh.nodes.size() - levels.size())->second;
  }

  void add_column(const Map &map, const Sides &sides)
  {
    const double shortest =
        std::min(std::abs(map(1., 0.) - map(0., 0.)), std::abs(map(0., 1.) - map(0., 0.)));
    std::array<std::size_t, 4> base = {};
    for (unsigned k = 0; k < 4; ++k)
      base[k] = corner_at(map(k % 2, k < 2 ? 0 : 1), 1e-4 * shortest);
    const int order = order_for(map);

    const std::size_t layers = std::max<std::size_t>(levels.size() - 1, 1);
    for (std::size_t layer = 0; layer < layers; ++layer)
    {
      MeshDescription::Cell cell = {{}, mesh.cells.size() + 1};
      for (unsigned k = 0; k < 1U << mesh.dimension; ++k)
        cell.nodes.push_back(base[k % 4] + layer + k / 4);
      for (unsigned side = 0; side < 4; ++side)
        add_face(cell, side, sides[side]);
      if (mesh.dimension == 3)
      {
        add_face(cell, 4, layer == 0 ? "back" : "");
        add_face(cell, 5, layer + 1 == layers ? "front" : "");
      }
      if (order > 1)
        bend(cell, map, order);
      mesh.cells.push_back(cell);
    }
  }

  void add_face(const MeshDescription::Cell &cell, const unsigned side, const std::string &name)
  {
    for (std::size_t boundary = 0; boundary < mesh.boundaries.size(); ++boundary)
      if (mesh.boundaries[boundary].name == name)
      {
        mesh.faces.push_back({{}, boundary});
        for (unsigned k = 0; k < cell.nodes.size(); ++k)
          if ((k >> side / 2) % 2 == side % 2)
            mesh.faces.back().nodes.push_back(cell.nodes[k]);
      }
  }

  void bend(MeshDescription::Cell &cell, const Map &map, const int order)
  {
    const auto [known, is_new] = layouts.try_emplace(order, mesh.layouts.size());
    if (is_new)
      mesh.layouts.push_back(lobatto_layout(mesh.dimension, order));
    cell.layout = known->second;

    std::vector<std::size_t> straight;
    straight.swap(cell.nodes);
    auto corner = straight.begin();
    for (const Coordinates &at : mesh.layouts[known->second].reference_nodes)
      if (is_corner(at))
        cell.nodes.push_back(*corner++);
      else
      {
        const PlanePoint point = map(at[0], at[1]);
        const double z =
            between(mesh.nodes[straight.front()][2], mesh.nodes[straight.back()][2], at[2]);
        cell.nodes.push_back(mesh.nodes.size());
        mesh.nodes.push_back({point.real(), point.imag(), z});
      }
  }

  std::vector<double> levels = {0.};
  std::multimap<double, std::size_t> corners;
  std::map<int, std::size_t> layouts;
};

/// A generator that is made of such blocks.
class BlockGenerator : public MeshGenerator
{
public:
  MeshDescription generate() const final
  {
    CurvedBlocks blocks = empty;
    fill(blocks);
    return std::move(blocks.mesh);
  }

protected:
  BlockGenerator(Parameters &parameters, const std::vector<std::string> &boundaries)
    : empty(parameters, boundaries)
  {
  }

  virtual void fill(CurvedBlocks &blocks) const = 0;

private:
  CurvedBlocks empty;
};
} // namespace residua
