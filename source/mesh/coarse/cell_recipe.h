#pragma once

#include "mesh/coarse/coarse_cell.h"

#include <residua/mesh.h>

#include <map>

namespace residua
{
/// How boxes are made from the cells of one shape and layout.
class CellRecipe
{
public:
  /// A corner, edge, face or the whole of such a cell, as the bits of its corners.
  using CornerSet = unsigned;

  struct Box
  {
    Box() = default;
    Box(const std::array<CornerSet, 8> &corners, std::vector<double> weights, std::size_t nodes);

    /// Each corner of the box is the middle of a set. The first is a corner of the cell.
    std::array<CornerSet, 8> corners = {};
    /// The cell's shape functions at the box's curve points: [point][node].
    std::vector<double> weights;
    /// For each point, the node of greatest weight.
    std::vector<std::size_t> heaviest;
  };

  /// `layout` is absent for straight cells. With `split`, there is a box at each corner of the
  /// cell; otherwise the cell is one. Throws InputError for a layout of no known kind.
  CellRecipe(MeshDescription::Shape shape, int dimension, const MeshDescription::NodeLayout *layout,
             bool split, const Location &origin);

  /// A simplex as one collapsed box, with its corners in that order.
  const Box &collapsed(const std::array<unsigned, 4> &vertices);

  /// The box's map at its curve points.
  static std::vector<Coordinates> curve(const Box &box, const std::vector<std::size_t> &nodes,
                                        const std::vector<Coordinates> &positions);

  int order = 1;
  /// The places of the corners among a cell's nodes.
  std::vector<std::size_t> corner_places;
  std::vector<Box> boxes;

private:
  /// Without weights if the layout is of no known kind.
  Box make_box(const std::array<CornerSet, 8> &sets) const;

  MeshDescription::Shape shape;
  int dimension;
  MeshDescription::NodeLayout nodes;
  std::map<std::array<unsigned, 4>, Box> collapsed_boxes;
};
} // namespace residua
