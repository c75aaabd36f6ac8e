#pragma once

#include "operator/line_metric.h"

namespace residua
{
/// Each node of a box stands for a subcell, whose volume is the node's mass. These are the faces
/// between the subcells of a batch.
struct Subfaces
{
  /// The nodes on either side.
  using Sides = std::array<unsigned, 2>;

  Subfaces(const LineMetric &metric, int dimension, unsigned n);

  unsigned size() const { return static_cast<unsigned>(sides.size()); }

  /// From [component][node] to [side][component][subface].
  template <typename T>
  void gather(const unsigned components, const Pack *values, T *states) const
  {
    for (unsigned side = 0; side < 2; ++side)
      for (unsigned c = 0; c < components; ++c)
        for (const Sides &nodes : sides)
          *states++ = values[c * node_count + nodes[side]];
  }

  /// Adds to the nodes what flows out of their subcells, from [component][subface].
  void add_outflow(unsigned components, const Pack *flows, Pack *result) const;

  unsigned node_count;
  std::vector<Sides> sides;
  std::vector<Pack> areas;
  /// 1 over the distance between the nodes.
  std::vector<Pack> inverse_gaps;
  /// Unit vectors, as [direction][subface].
  std::vector<Pack> normals;
  /// The positions and then the material, as PointBatch has them.
  std::vector<Pack> places;
};
} // namespace residua
