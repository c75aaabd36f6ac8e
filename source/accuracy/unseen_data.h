#pragma once

#include "indicator/dual_norm.h"

#include <algorithm>

namespace residua
{
/// The error from what the data do between the indicator's quadrature points.
struct UnseenData
{
  /// Squared, for each owned cell: of data whose integrals the operator has, and of the others.
  std::vector<double> integrated;
  std::vector<double> missed;
  /// From singularities that round-off keeps from being integrated. No mesh lowers it.
  double irreducible = 0.;
  /// What the cells' integrals lack of the data, as [cell][component]: for want of points, and
  /// at those singularities.
  std::vector<double> lost = {};
  std::vector<double> beyond_round_off = {};
  /// For each owned cell whose coefficients lie in sheets, by how much its resistance across them
  /// exceeds that of its mean diffusivity, as a share; else 0. A function may lack that much
  /// energy.
  std::vector<double> barriers = {};
  /// The owned cells in which more may hide than has been found.
  std::vector<unsigned> blind_cells = {};
  /// In proportion, those in which each cell's data are rough; as zero_parts().
  std::vector<DirectionalParts> directions = {};

  bool is_blind(const unsigned cell) const
  {
    return std::find(blind_cells.begin(), blind_cells.end(), cell) != blind_cells.end();
  }
};

/// All ranks must call it.
UnseenData find_unseen_data(const Operator &form, const Vector &u, double time,
                            const NormWeights &weights);
} // namespace residua
