#pragma once

#include "goals/enriched_solution.h"

namespace residua
{
/// Under convection, the adjoint of a point is a thread that runs upstream, as wide as diffusion
/// makes it. Cells that are wider smear it, and may so average away what it meets. So wherever the
/// smeared one is large, the solution's greatest local error counts in full.
class Thread
{
public:
  /// `residual` is a functional on the form's Space. All ranks must call it.
  Thread(const Operator &form, const NormWeights &weights, const Vector &residual,
         const EnrichedSolution::Goal &goal);

  /// `of_rough_data` is what those would add to the goal if the smeared adjoint were right.
  double share(unsigned cell, double of_rough_data) const;

private:
  struct OfCell
  {
    /// The adjoint's greatest value, and what the stream carries of it through the cell.
    double greatest = 0.;
    double carried = 0.;
    double local_error = 0.;
    /// From 0 where diffusion spans the distance between the nodes, to 1 where it does not.
    double smearing = 0.;
  };

  std::vector<OfCell> cells;
  /// The most that an error of 1 at the point does to the goal.
  double gain = 0.;
  double peak = 0.;
  /// The greatest along the thread.
  double smearing = 0.;
};
} // namespace residua
