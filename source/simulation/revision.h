#pragma once

#include "indicator/cell_view.h"
#include "indicator/coarsening.h"
#include "simulation/adaptation.h"
#include "simulation/remesh.h"

namespace residua
{
/// The next mesh in the making. All ranks must make the same calls.
class Revision
{
public:
  /// Asks the strategy how it would refine each cell. The arguments must outlive the revision.
  Revision(const Adaptation &adaptation, const Operator &form, const Vector &u,
           const Estimate &estimate, const std::vector<double> &memories);

  /// The parts of the estimate in cells that can be refined, and that cannot.
  double reducible() const { return reducible_total; }
  double stuck() const { return stuck_total; }

  /// Plans to refine the cells that the marking picks for this tolerance.
  void refine(double tolerance);

  /// Plans to coarsen the other cells where that keeps eta_K below tolerance / sqrt(cells), for an
  /// estimate per unit of time. Returns the share of the unknowns that this would save.
  double coarsen(const NormWeights &weights, double tolerance);

  /// Carries out the plan, for any state on the present mesh. Throws LimitReached.
  void apply(Mesh &mesh, State &state);

private:
  std::size_t plan_merge(unsigned first, const CoarseningCost &cost, double budget);

  const Adaptation &adaptation;
  const Operator &form;
  const Space &space;
  const Vector &u;
  const Estimate &estimate;
  CellView view;
  /// What the strategy wishes, and what the limits leave of that.
  std::vector<Refinement> wishes;
  std::vector<Refinement> choices;
  double reducible_total = 0.;
  double stuck_total = 0.;
  MeshPlan plan;
};
} // namespace residua
