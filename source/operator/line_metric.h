#pragma once

#include "operator/mapping_data.h"

namespace residua
{
/// The metric terms J grad xi of a batch of boxes, for schemes that work along the lines of its
/// nodes. They are L2 projections onto the cells' degree, so a constant flux has the divergence of
/// the exact geometry, and the ends of the lines fit whatever lies across the face.
class LineMetric
{
public:
  /// `own` is the batch's mapping for any rule.
  LineMetric(const LocalMesh &mesh, const CellBatch &cells, const MappingData &own);

  bool is_affine() const { return nodes.is_affine(); }

  /// The term of one reference direction, as [node][coordinate]; of one node if affine.
  const Pack *in_nodes(const int direction) const { return &terms[direction * terms.size() / dim]; }

  /// The same on a face across that direction. It points along the direction, not outwards.
  const Pack *on_face(const unsigned face) const
  {
    return is_affine() ? in_nodes(static_cast<int>(face / 2))
                       : &ends[face * ends.size() / (std::size_t{2} * dim)];
  }

  /// For the nodes' positions.
  const MappingData nodes;

private:
  int dim;
  std::vector<Pack> terms;
  std::vector<Pack> ends;
};
} // namespace residua
