#pragma once

#include "quadrature/piece_points.h"

#include <functional>

namespace residua
{
/// Gives [row][q] at the selected points.
using PieceData = std::function<const Pack *(PiecePoints &)>;

/// The integrals of data against the polynomials on a region.
class Moments
{
public:
  /// Against those of `nodes` Gauss points a direction.
  Moments(PiecePoints &points, const Region &region, const Subdivision &subdivision, unsigned rows,
          unsigned nodes, const PieceData &data);

  /// The L2 projection, as [row][node] in n <= `nodes` points. A rule of those points integrates it
  /// against the polynomials as the pieces integrate the data. Constants are kept exactly.
  std::vector<double> projection(unsigned n) const;

  bool is_finite() const;

private:
  int directions;
  unsigned rows;
  unsigned nodes;
  std::vector<double> integrals;
};
} // namespace residua
