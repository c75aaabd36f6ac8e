#pragma once

#include <residua/mesh.h>

#include <algorithm>
#include <functional>
#include <map>

namespace residua
{
/// Builds a mesh of mapped unit boxes, each with nodes of its own. Cells are labelled from 1.
class Blocks
{
public:
  using Shape = MeshDescription::Shape;
  using Index = std::array<int, 3>;
  using Map = std::function<Coordinates(const Coordinates &)>;

  explicit Blocks(const int dimension, const Shape shape_ = Shape::box)
    : shape(shape_)
  {
    mesh.dimension = dimension;
  }

  Blocks &add(Index cells, const Map &map, const int order = 1)
  {
    std::fill(cells.begin() + mesh.dimension, cells.end(), 1);
    const std::vector<Index> places = add_layout(order);
    std::map<Index, std::size_t> numbers;
    const auto node_at = [&](const Index &index)
    {
      const auto [entry, is_new] = numbers.emplace(index, mesh.nodes.size());
      if (is_new)
      {
        Coordinates x = map({1. * index[0] / (order * cells[0]), 1. * index[1] / (order * cells[1]),
                             1. * index[2] / (order * cells[2])});
        std::fill(x.begin() + mesh.dimension, x.end(), 0.);
        mesh.nodes.push_back(x);
      }
      return entry->second;
    };
    for (int cell = 0; cell < cells[0] * cells[1] * cells[2]; ++cell)
    {
      // A box has a simplex for each order of its axes.
      Index axes = {0, 1, 2};
      do
      {
        std::vector<std::size_t> nodes;
        for (const Index &place : places)
        {
          Index index = {order * (cell % cells[0]), order * (cell / cells[0] % cells[1]),
                         order * (cell / cells[0] / cells[1])};
          for (int k = 0; k < 3; ++k)
            for (int j = shape == Shape::box ? k : 0; j <= k; ++j)
              index[axes[j]] += place[k];
          nodes.push_back(node_at(index));
        }
        mesh.cells.push_back({nodes, mesh.cells.size() + 1, shape, 0, mesh.layouts.size() - 1});
      } while (shape != Shape::box &&
               std::next_permutation(axes.begin(), axes.begin() + mesh.dimension));
    }
    return *this;
  }

  Blocks &add_box(const Index &cells, const Coordinates &lower, const Coordinates &upper)
  {
    return add(cells,
               [&](Coordinates x)
               {
                 for (int d = 0; d < 3; ++d)
                   x[d] = lower[d] + x[d] * (upper[d] - lower[d]);
                 return x;
               });
  }

  MeshDescription mesh;

private:
  /// Returns the places of its nodes, in steps of 1 / order.
  std::vector<Index> add_layout(const int order)
  {
    MeshDescription::NodeLayout &layout = mesh.layouts.emplace_back();
    layout.order = order;
    std::vector<Index> places;
    for (int k = 0; k <= (mesh.dimension > 2 ? order : 0); ++k)
      for (int j = 0; j <= (mesh.dimension > 1 ? order : 0); ++j)
        for (int i = 0; i + (shape == Shape::box ? 0 : j + k) <= order; ++i)
        {
          places.push_back({i, j, k});
          layout.reference_nodes.push_back({1. * i / order, 1. * j / order, 1. * k / order});
        }
    return places;
  }

  Shape shape;
};
} // namespace residua
