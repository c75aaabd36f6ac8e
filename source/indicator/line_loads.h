#pragma once

#include "indicator/line_errors.h"
#include "solver/line_matrix.h"

namespace residua
{
/// What one component of a thin cell's residual gives its line, in the cell's modes.
struct LineLoad
{
  std::vector<double> load;
  /// What the given values lack, for each end that has any, with the conductance towards it.
  std::vector<std::pair<double, std::vector<double>>> ends;
};

/// Takes that from the entries of a member, which is its place in the list of cells.
LineLoad take_line_load(const Operator &enriched, int enrichment, const ThinLines &lines,
                        std::size_t member, const CellModes &modes, double *entries);
} // namespace residua
