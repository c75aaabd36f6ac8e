#pragma once

#include "quantities/snapshot.h"

#include <functional>

namespace residua
{
/// The scheme's own flux out of the domain, with which each component's balance closes.
class BoundaryFlux
{
public:
  /// Gets the points, the flux as [component][q], and the weights.
  using Visitor = std::function<void(const PointBatch<Pack> &, const Pack *, const Pack *)>;

  explicit BoundaryFlux(const Snapshot &solution);

  /// On this rank's faces. All ranks must call it.
  void visit(const BoundaryGroup &group, const Visitor &see);

private:
  void prepare();

  const Snapshot &solution;
  std::optional<Operator> storage;
  /// Null until it is needed.
  const Operator *whole = nullptr;
  /// The flux_defects(), per area.
  std::vector<double> defects;
};
} // namespace residua
