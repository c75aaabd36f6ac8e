#include "operator/subface_matrix.h"

namespace residua
{
void SubfaceMatrix::add_product(const unsigned components, const bool is_transposed,
                                const Pack *values, Pack *result) const
{
  const Pack *slope = slopes.data();
  const std::size_t field = std::size_t{components} * faces->node_count;
  for (unsigned side = 0; side < 2; ++side)
    for (std::size_t column = 0; column < field; column += faces->node_count)
      for (std::size_t row = 0; row < field; row += faces->node_count)
        for (const Subfaces::Sides &nodes : faces->sides)
          if (is_transposed)
            result[column + nodes[side]] +=
                *slope++ * (values[row + nodes[0]] - values[row + nodes[1]]);
          else
          {
            const Pack flow = *slope++ * values[column + nodes[side]];
            result[row + nodes[0]] += flow;
            result[row + nodes[1]] -= flow;
          }
}
} // namespace residua
