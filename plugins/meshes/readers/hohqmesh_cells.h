#pragma once

#include "hohqmesh_file.h"

#include <bitset>

namespace residua::readers::hohqmesh
{
/// The corners of a side of a box, whose own are in lexicographic order.
inline Nodes corners_of_side(const Nodes &corners, const std::size_t side)
{
  Nodes found;
  for (std::size_t corner = 0; corner < corners.size(); ++corner)
    if ((corner >> side / 2) % 2 == side % 2)
      found.push_back(corners[corner]);
  return found;
}

/// Gives straight cells the shape of their curved sides.
class Bending
{
public:
  Bending(const Comments &comments, MeshDescription &mesh)
    : comments(comments)
    , mesh(mesh)
    , dimension(mesh.dimension)
    , last(comments.degree)
    , strides{1, last + 1, (last + 1) * (last + 1), (last + 1) * (last + 1) * (last + 1)}
  {
    for (std::size_t i = 0; i <= last; ++i)
      line.push_back((1 - std::cos(M_PI * i / last)) / 2);
  }

  void run()
  {
    // A cell may touch a curved side with an edge alone.
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      if (is_curved(cell))
      {
        const Grid grid = given_points(cell);
        for_each_edge_point(cell,
                            [&](const EdgePoint &key, const std::size_t point)
                            {
                              if (grid[point])
                                edge_points.try_emplace(key, *grid[point]);
                            });
      }
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    {
      bool bends = is_curved(cell);
      Grid grid = given_points(cell);
      for_each_edge_point(cell,
                          [&](const EdgePoint &key, const std::size_t point)
                          {
                            if (const auto found = edge_points.find(key);
                                found != edge_points.end())
                            {
                              grid[point] = found->second;
                              bends = true;
                            }
                          });
      if (bends)
        replace_nodes(mesh.cells[cell], grid);
    }
  }

private:
  /// The points of a cell in lexicographic order, as far as they are known.
  using Grid = std::vector<std::optional<Coordinates>>;
  /// The lower and the higher node of an edge, and the steps from the lower.
  using EdgePoint = std::array<std::size_t, 3>;
  using Directions = std::bitset<3>;

  std::size_t index(const std::size_t point, const std::size_t direction) const
  {
    return point / strides[direction] % (last + 1);
  }

  std::size_t point_at(const std::size_t corner) const
  {
    return last * (corner % 2 + corner / 2 % 2 * strides[1] + corner / 4 * strides[2]);
  }

  /// Those in which a point is not at an end.
  Directions free_directions(const std::size_t point) const
  {
    Directions free;
    for (std::size_t d = 0; d < dimension; ++d)
      free[d] = index(point, d) % last != 0;
    return free;
  }

  bool is_curved(const std::size_t cell) const
  {
    const auto &sides = comments.cells[cell].sides;
    return std::any_of(sides.begin(), sides.end(), [](const auto &side) { return !side.empty(); });
  }

  /// The corners and the curved sides.
  Grid given_points(const std::size_t cell) const
  {
    Grid grid(strides[dimension]);
    const Cell &given = comments.cells[cell];
    for (std::size_t side = 0; side < 2 * dimension; ++side)
      for (std::size_t point = 0, taken = 0; taken < given.sides[side].size(); ++point)
        if (index(point, side / 2) == side % 2 * last)
          grid[point] = given.sides[side][taken++];

    const Nodes &corners = mesh.cells[cell].nodes;
    const auto distance = [](const Coordinates &a, const Coordinates &b)
    { return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]); };
    const double tolerance = 1e-3 * distance(mesh.nodes[corners[0]], mesh.nodes[corners.back()]);
    for (std::size_t corner = 0; corner < corners.size(); ++corner)
    {
      std::optional<Coordinates> &point = grid[point_at(corner)];
      if (point && distance(*point, mesh.nodes[corners[corner]]) > tolerance)
        throw InputError(given.location, "a curved side of element " +
                                             std::to_string(mesh.cells[cell].label) +
                                             " does not end in the element's corners.");
      point = mesh.nodes[corners[corner]];
    }
    return grid;
  }

  template <typename Visit>
  void for_each_edge_point(const std::size_t cell, const Visit &visit) const
  {
    const Nodes &corners = mesh.cells[cell].nodes;
    for (std::size_t corner = 0; corner < corners.size(); ++corner)
      for (std::size_t d = 0; d < dimension; ++d)
        for (std::size_t step = 1; (corner >> d) % 2 == 0 && step < last; ++step)
        {
          const std::size_t from = corners[corner];
          const std::size_t to = corners[corner + (std::size_t{1} << d)];
          visit(from < to ? EdgePoint{from, to, step} : EdgePoint{to, from, last - step},
                point_at(corner) + step * strides[d]);
        }
  }

  /// Transfinite interpolation (Gordon and Hall, 1973) from the rim of the edge, the face or the
  /// cell in which the point lies. Each free direction keeps its index, or goes to either end.
  Coordinates blend(const Grid &grid, const std::size_t point) const
  {
    struct Term
    {
      std::size_t point;
      double weight;
    };
    std::vector<Term> terms = {{point, -1}};
    for (std::size_t d = 0; d < dimension; ++d)
      if (const std::size_t i = index(point, d); i % last != 0)
        for (const auto &[source, weight] : std::vector(terms))
        {
          terms.push_back({source - i * strides[d], -weight * (1 - line[i])});
          terms.push_back({source + (last - i) * strides[d], -weight * line[i]});
        }
    // Differences keep a constant coordinate exact.
    const Coordinates base = grid[terms.back().point].value_or(Coordinates{});
    Coordinates x = base;
    for (std::size_t term = 1; term < terms.size(); ++term)
      for (std::size_t j = 0; j < 3; ++j)
        x[j] += terms[term].weight * (grid[terms[term].point].value_or(base)[j] - base[j]);
    return x;
  }

  void replace_nodes(MeshDescription::Cell &cell, Grid &grid)
  {
    Nodes nodes(grid.size());
    for (std::size_t corner = 0; corner < cell.nodes.size(); ++corner)
      nodes[point_at(corner)] = cell.nodes[corner];
    for (std::size_t free = 1; free <= dimension; ++free)
      for (std::size_t point = 0; point < grid.size(); ++point)
        if (free_directions(point).count() == free)
        {
          nodes[point] = mesh.nodes.size();
          grid[point] = mesh.nodes.emplace_back(grid[point] ? *grid[point] : blend(grid, point));
        }
    cell.nodes = std::move(nodes);
    cell.layout = 0;
    if (!mesh.layouts.empty())
      return;
    MeshDescription::NodeLayout &layout = mesh.layouts.emplace_back();
    layout.order = static_cast<int>(last);
    for (std::size_t point = 0; point < grid.size(); ++point)
      layout.reference_nodes.push_back(
          {line[index(point, 0)], line[index(point, 1)], line[index(point, 2)]});
  }

  const Comments &comments;
  MeshDescription &mesh;
  std::size_t dimension;
  /// The index of the last point in a direction.
  std::size_t last;
  std::array<std::size_t, 4> strides;
  std::vector<double> line;
  std::map<EdgePoint, Coordinates> edge_points;
};
} // namespace residua::readers::hohqmesh
