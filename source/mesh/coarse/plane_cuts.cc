#include "mesh/coarse/plane_cuts.h"

#include "mesh/coarse/description_checks.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace residua
{
namespace
{
using Nodes = std::vector<std::size_t>;

struct Plane
{
  Plane(const MeshDescription &mesh_, const int direction_, const double position_)
    : mesh(mesh_)
    , direction(direction_)
    , position(position_)
    , noise(1e-11 * std::max(diameter_of(mesh.nodes), std::abs(position)))
  {
  }

  bool is_possible() const
  {
    return std::all_of(mesh.cells.begin(), mesh.cells.end(),
                       [&](const MeshDescription::Cell &cell)
                       { return !crosses(cell.nodes) || stride_across(cell) > 0; });
  }

  bool is_clear_of_faces(const Clearance &clearance) const
  {
    return std::any_of(mesh.cells.begin(), mesh.cells.end(),
                       [&](const MeshDescription::Cell &cell)
                       {
                         const auto [low, high] = extent(cell.nodes);
                         const double width =
                             std::ldexp(high - low, -static_cast<int>(clearance.refinements));
                         return crosses(cell.nodes) &&
                                std::abs(std::remainder(position - low, width)) >
                                    std::max({noise, clearance.length, clearance.share * width});
                       });
  }

  double height(const std::size_t node) const { return mesh.nodes[node][direction]; }

  std::array<double, 2> extent(const Nodes &nodes) const
  {
    std::array<double, 2> ends = {HUGE_VAL, -HUGE_VAL};
    for (const std::size_t node : nodes)
      ends = {std::min(ends[0], height(node)), std::max(ends[1], height(node))};
    return ends;
  }

  bool crosses(const Nodes &nodes) const
  {
    const auto [low, high] = extent(nodes);
    return low + noise < position && position < high - noise;
  }

  /// Between the corners of two faces that are parallel to the plane; 0 if there are none.
  std::size_t stride_across(const MeshDescription::Cell &cell) const
  {
    const Nodes &nodes = cell.nodes;
    for (std::size_t stride = 1;
         cell.shape == MeshDescription::Shape::box && !cell.layout && stride < nodes.size();
         stride *= 2)
    {
      bool is_parallel = true;
      for (std::size_t corner = 0; corner < nodes.size(); ++corner)
        is_parallel = is_parallel &&
                      std::abs(height(nodes[corner]) - height(nodes[corner & stride])) <= noise;
      if (is_parallel)
        return stride;
    }
    return 0;
  }

  const MeshDescription &mesh;
  int direction;
  double position;
  /// Nearer than this, coefficients at a face are taken from beyond the jump.
  double noise;
};

class Cut
{
public:
  Cut(MeshDescription &mesh_, const Plane &plane_)
    : mesh(mesh_)
    , plane(plane_)
  {
  }

  void apply()
  {
    std::vector<MeshDescription::Cell> cells;
    for (const MeshDescription::Cell &cell : mesh.cells)
    {
      cells.push_back(cell);
      if (!plane.crosses(cell.nodes))
        continue;
      cells.push_back(cell);
      const std::size_t stride = plane.stride_across(cell);
      for (std::size_t corner = 0; corner < cell.nodes.size(); ++corner)
        cells.end()[(corner & stride) != 0 ? -2 : -1].nodes[corner] =
            node_between(cell.nodes[corner], cell.nodes[corner ^ stride]);
    }
    mesh.cells = std::move(cells);

    for (std::size_t face = mesh.faces.size(); face-- > 0;)
      if (const Nodes corners = mesh.faces[face].nodes; plane.crosses(corners))
      {
        mesh.faces[face].nodes = part_of_face(corners, true);
        mesh.faces.push_back({part_of_face(corners, false), mesh.faces[face].boundary});
      }
  }

private:
  std::size_t node_between(const std::size_t a, const std::size_t b)
  {
    const auto [found, is_new] = on_edges.try_emplace(std::minmax(a, b), mesh.nodes.size());
    if (is_new)
    {
      const double share = (plane.position - plane.height(a)) / (plane.height(b) - plane.height(a));
      Coordinates x = mesh.nodes[a];
      for (std::size_t d = 0; d < x.size(); ++d)
        x[d] += share * (mesh.nodes[b][d] - x[d]);
      x[plane.direction] = plane.position;
      mesh.nodes.push_back(x);
    }
    return found->second;
  }

  Nodes part_of_face(const Nodes &corners, const bool is_lower) const
  {
    Nodes part;
    for (const std::size_t a : corners)
    {
      if ((plane.height(a) < plane.position) == is_lower)
        part.push_back(a);
      for (const std::size_t b : corners)
        if (const auto found = on_edges.find({a, b}); found != on_edges.end())
          part.push_back(found->second);
    }
    return part;
  }

  MeshDescription &mesh;
  const Plane &plane;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> on_edges;
};
} // namespace

bool crosses_cells(const MeshDescription &description, const int direction, const double position,
                   const Clearance &clearance)
{
  return Plane(description, direction, position).is_clear_of_faces(clearance);
}

bool cut_along_plane(MeshDescription &description, const int direction, const double position)
{
  const Plane plane(description, direction, position);
  if (!plane.is_clear_of_faces({}) || !plane.is_possible())
    return false;
  Cut(description, plane).apply();
  return true;
}
} // namespace residua
