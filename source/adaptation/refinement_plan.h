#pragma once

#include "adaptation/adaptation.h"
#include "adaptation/cell_view.h"
#include "adaptation/coarsening.h"
#include "adaptation/remesh.h"

namespace residua
{
/// The next mesh in the making. All ranks must make the same calls.
class RefinementPlan
{
public:
  /// Asks the strategy how it would refine each cell. The arguments must outlive the plan.
  RefinementPlan(const Adaptation &adaptation, const Operator &form, const Vector &u,
                 const Estimate &estimate, const std::vector<double> &memories);

  /// The parts of the estimate in cells that can be refined, and that cannot.
  double reducible() const { return reducible_total; }
  double stuck() const { return stuck_total; }

  bool has_shocks() const { return with_shocks; }

  /// Plans to refine the cells that the marking picks for this tolerance.
  void refine(double tolerance);

  /// The same, and also all cells above their even share of the tolerance: for when a few cells
  /// that do not improve would take all the marking.
  void refine_everywhere(double tolerance);

  /// Plans to make the cells within so many cells of a shock as fine as its own, and keeps them
  /// from being merged. Only shocks above their share of the tolerance count. Returns whether any
  /// cell must be split.
  bool surround_shocks(int margin, double tolerance);

  /// Plans to coarsen the other cells where that keeps eta_K below tolerance / sqrt(cells), for an
  /// estimate per unit of time. Returns the share of the unknowns that this would save.
  double coarsen(const NormWeights &weights, double tolerance);

  /// Carries out the plan, for any state on the present mesh. Throws LimitReached.
  void apply(Mesh &mesh, State &state);

private:
  /// The highest degree that a cell of that level may be given.
  int highest_degree(unsigned level) const;
  Refinement permitted(Refinement wish, unsigned cell) const;
  bool may_split(unsigned cell) const;
  std::vector<bool> mark(double tolerance) const;
  void refine(const std::vector<bool> &marked);
  void raise_neighbors(const std::vector<bool> &marked);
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
  MeshChanges changes;
  unsigned max_level;
  bool with_shocks;
  /// For each owned cell: whether a shock is in it or next to it.
  std::vector<bool> near_shock;
  /// Whether its degree is raised for a neighbor's sake, which the strategy need not remember.
  std::vector<bool> follows;
};
} // namespace residua
