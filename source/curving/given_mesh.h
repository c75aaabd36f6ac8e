#pragma once

#include "curving/reference_points.h"

#include <residua/errors.h>

namespace residua::curving
{
using Nodes = std::vector<std::size_t>;

/// A face, an edge or a corner.
struct Part
{
  Nodes nodes;
  /// One of its cells, and its corners among that one's.
  std::size_t cell = 0;
  std::vector<unsigned> corners;

  Form form() const { return Form::of_part(nodes.size()); }

  /// Its own faces.
  std::vector<Part> sides() const;
};

/// The same for the parts that have the same nodes.
Nodes key_of(Nodes nodes);

/// A checked description before it is curved, with its cells' corners and neighbors.
class GivenMesh
{
public:
  GivenMesh(const MeshDescription &description, const Location &origin);

  Form form(const std::size_t cell) const
  {
    return {description.cells[cell].shape, description.dimension};
  }

  std::vector<Part> faces(std::size_t cell) const;
  std::vector<Coordinates> positions(const Nodes &nodes) const;

  /// In which a cell or a part lies, even if it is curved already.
  std::vector<Coordinates> points(std::size_t cell, const ReferencePoints &points) const;
  std::vector<Coordinates> points(const Part &part, const ReferencePoints &points) const;

  /// The corners of the cells around a node, in rising order.
  Nodes neighbors(std::size_t node) const;

  const MeshDescription &description;
  /// Of each cell, in lexicographic order.
  std::vector<Nodes> corners;
  /// Of each node.
  std::vector<std::vector<std::size_t>> cells_at;

private:
  std::vector<Coordinates> on_curved(std::size_t cell,
                                     const std::vector<Coordinates> &reference) const;
};

/// For each row of weights, the sum of the positions under those.
std::vector<Coordinates> combined(const std::vector<std::vector<double>> &weights,
                                  const std::vector<Coordinates> &positions);

/// The shape functions of a layout, as [point][node].
std::vector<std::vector<double>> shape_rows(const Form &form,
                                            const MeshDescription::NodeLayout &layout,
                                            const std::vector<Coordinates> &points);
} // namespace residua::curving
