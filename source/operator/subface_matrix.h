#pragma once

#include "operator/subfaces.h"

#include <memory>

namespace residua
{
/// The derivatives of the flows through a batch's subfaces by the states on either side.
struct SubfaceMatrix
{
  /// Adds the product with a batch's nodal values, or that of the transpose.
  void add_product(unsigned components, bool is_transposed, const Pack *values, Pack *result) const;

  /// Null for a batch without subcells.
  std::shared_ptr<const Subfaces> faces;
  /// [side][component of the state][component of the flow][subface]
  std::vector<Pack> slopes;
};
} // namespace residua
