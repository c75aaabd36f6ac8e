#pragma once

#include "operator/operator.h"

#include <map>

namespace residua
{
/// One component on a thin cell whose long faces, one or both, have given values.
///
/// Where those have a part of too high a degree, the penalty makes a residual of it that grows with
/// the cell's conductance. But the error spreads along the line of cells, and is far smaller. So
/// that part of the residual is found by its form, and scaled to the error.
struct ThinWall
{
  unsigned component = 0;
  unsigned across = 0;
  /// Those in which the cell is long.
  Directions along = 0;

  // These are per the cell's conductance across it.
  /// At each end; 0 where no values are given.
  std::array<double, 2> penalties = {};
  /// What a missing part of mean square 1 at each end adds to the squared error.
  std::array<double, 2> energies = {};
  /// That with which the norm holds a missing part that is constant across the cell.
  double stiffness = 0.;
  /// That of the thickest cell of the line. Its root scales what is left of the residual, which on
  /// a distorted cell still holds some of the penalty's.
  double poorest = 1.;

  /// Changes one lane of the residual on a batch of that degree, which the enrichment has raised.
  void relieve(const Operator &form, int degree, int enrichment, unsigned lane,
               Pack *entries) const;
};

/// For the highest two degrees that u has along a face of an owned cell, the ratio of the size of
/// their reference derivative across it to that of their values. Infinite if they are 0.
double slope_of_highest_degrees(const Space &space, const Vector &u, const FaceSide &side,
                                unsigned component);
} // namespace residua
