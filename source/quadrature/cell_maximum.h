#pragma once

#include "quadrature/piece.h"

namespace residua
{
/// Finds the greatest value of a formula within a cell, rounded to a whole number. Interval
/// arithmetic misses no region, however small; in doubt, the result is too high.
class CellMaximum
{
public:
  CellMaximum(const LocalMesh &mesh, const Formula &formula, double time);

  /// A region that only touches the cell, within 1e-10 of its coarse cell, does not count.
  double of(unsigned cell);

private:
  const LocalMesh &mesh;
  formula::Encloser encloser;
};
} // namespace residua
