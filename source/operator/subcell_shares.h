#pragma once

#include "operator/trace_rule.h"
#include "space/space.h"

namespace residua
{
/// The share a of each cell's convective terms that finite volumes on its subcells take. A trace is
/// then (1 - a) times the polynomial's, plus a times the value in the subcell at the face, and so
/// is that of a test function. One flux on each face serves both schemes, and conserves.
class SubcellShares : public TraceRule
{
public:
  /// For the owned and the ghost cells. The space must outlive it.
  SubcellShares(const Space &space, std::vector<double> of_cells);

  /// The same shares for raised degrees on the same mesh.
  std::shared_ptr<SubcellShares> on(const Space &raised) const
  {
    return std::make_shared<SubcellShares>(raised, of_cells);
  }

  double of_cell(const unsigned cell) const { return of_cells[cell]; }

  /// Null where it is 0.
  const Pack *of_batch(const unsigned batch) const
  {
    return acts[batch] != 0 ? &of_batches[batch] : nullptr;
  }

  void amend_traces(unsigned batch, const Pack *values, const Faces &traces) override;
  void amend_lift(unsigned batch, const Faces &integrals, Pack *result) override;

private:
  const Space *space;
  std::vector<double> of_cells;
  std::vector<Pack> of_batches;
  std::vector<char> acts;
  std::vector<unsigned> node_counts;
};
} // namespace residua
