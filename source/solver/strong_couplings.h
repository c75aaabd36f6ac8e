#pragma once

#include "solver/line_modes.h"

namespace residua
{
/// Where diffusion ties cells far more tightly in some directions than in others, be it for their
/// shape or for the diffusivity. Such cells form lines, or in 3D planes too.
struct StrongCouplings
{
  /// One component on one cell: the integrals of u v, and of the products of the derivatives in
  /// each direction, per those on the reference cell.
  struct CellTerms
  {
    double mass = 0.;
    std::array<double, 3> stiffness = {};
    /// Those that are strong enough for the slow errors to be nearly linear in them.
    Directions linear = 0;
    /// Whether it is in a line at all.
    bool is_member = false;
  };

  /// As [cell][component], for owned and ghost cells.
  std::vector<CellTerms> cells;
  /// As [face][component]: the integral of a strong face's penalty, and else 0.
  std::vector<double> penalties;
  /// Of the other faces, as end_terms().
  std::vector<std::array<EndTerms, 6>> ends;
  /// In the linear directions; with 1, the errors are taken for constant in them.
  unsigned modes_across = 2;
};

/// None if there are no strong faces on any rank. Two if cells have three scales: those of the
/// planes, and of the lines within them. All ranks must call it.
template <typename Number>
std::vector<StrongCouplings> find_strong_couplings(const Jacobian<Number> &jacobian);
} // namespace residua
