#pragma once

#include "accuracy/layers.h"
#include "accuracy/unseen_data.h"
#include "goals/enriched_solution.h"

namespace residua
{
/// What layers that are thinner than the cells would change of a quantity that reads the state in
/// them. No adjoint shows that, as it skips them too. All ranks must make the same calls.
class LayerShares
{
public:
  /// The first two must outlive it. `residual` is the solution's, in the higher degrees.
  LayerShares(const Indicated &solution, const UnseenData &data, const Space &higher,
              const Vector &residual);

  LayerParts of(const QuantitySection &quantity, const Snapshot &enriched) const;

  /// How large the solution's error may be at each owned cell's faces, as [cell][component]. By so
  /// much, it may cancel the jump that shows a layer.
  const std::vector<double> &errors_at_faces() const { return errors; }

private:
  /// In a cell that is too wide for the equation's thinnest layers, or whose data are rough, the
  /// error may itself be a layer: at a source's jump, or anywhere if the solution cannot jump.
  void visit_within_cells(bool is_at_boundary,
                          const std::function<void(const HiddenLayer &)> &visit) const;

  const Indicated &solution;
  const UnseenData &data;
  const Space &space;
  unsigned m;
  std::vector<double> errors;
};
} // namespace residua
