#pragma once

#include "problem/elements.h"

namespace residua
{
/// Boxes or SimplexModes, as the mesh has.
class DiscontinuousElements : public Elements
{
public:
  Operator form(const Problem &problem, const std::shared_ptr<const Space> &space) const override;
  bool has_jumps() const override { return true; }
  bool captures_shocks() const override { return true; }
};
} // namespace residua
