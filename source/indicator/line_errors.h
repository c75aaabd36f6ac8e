#pragma once

#include "operator/operator.h"
#include "solver/strong_couplings.h"
#include "space/directional_parts.h"

#include <map>

namespace residua
{
/// The long faces of a thin cell, one or two opposite ones, on which a component's values are
/// given.
struct ThinWall
{
  unsigned across = 0;
  /// At each end, per the cell's conductance across it; 0 where no values are given.
  std::array<double, 2> penalties = {};
  /// From an end to the cell's mean: that of half the cell, or of the skin in which an error fades.
  double conductance = 0.;
  /// The conductance of the line's thickest cell, per this one's. Its root scales the cell's own
  /// residual, which on a distorted cell holds some of the penalty's.
  double poorest = 1.;
};

/// Finite volumes across the lines of thin cells, with all polynomials along them.
struct ThinLines
{
  /// Its masses leave out the walls.
  StrongCouplings couplings;
  /// By the place in its list of cells.
  std::multimap<std::size_t, ThinWall> walls;
};

/// The products of the errors that residuals cause along lines of thin cells.
struct LineProducts
{
  /// As [cell][residual][residual].
  std::vector<double> products;
  /// Of the first of those, in proportion.
  std::vector<DirectionalParts> directions;
};

/// What is constant across thin cells has hardly a gradient, so no cell's own norm can tell the
/// error from that part of its residual: it may cancel the next cell's, or be borne by a wall. And
/// a wall's values leave a residual that grows with the penalty, though the error does not.
///
/// This takes those parts out of the residuals, but for the cells' means, and solves for
/// their errors along the lines. All ranks must call it.
LineProducts take_line_errors(const Operator &enriched, int enrichment, const ThinLines &lines,
                              std::vector<Vector> &residuals);
} // namespace residua
