#pragma once

#include "indicator/line_errors.h"
#include "space/directional_parts.h"

namespace residua
{
/// The inner product (v,w)_X = integral of delta v w + eps grad v . grad w on each cell,
/// as [cell][component].
struct NormWeights
{
  std::vector<double> delta;
  std::vector<double> eps;
  /// The factor of a cell's squared errors near point sources, as [cell]; empty for 1.
  std::vector<double> fadings = {};

  /// What sets thin cells and anisotropic diffusion apart.
  struct Anisotropy
  {
    /// The diffusivity across each reference direction, as a share of eps.
    Coordinates shares = {1., 1., 1.};
    /// It adds to delta: what is constant across a thin cell has hardly a gradient, but is held by
    /// the fluxes through the long faces.
    double hold = 0.;
  };
  /// As [cell][component]; empty if no cell of this rank has any.
  std::vector<Anisotropy> anisotropies = {};
  /// Null if no rank has a thin cell.
  std::shared_ptr<const ThinLines> thin_lines = {};

  // The rest is no part of the norm.
  /// The mean of dS_c / du_c.
  std::vector<double> growth = {};
  /// The mean wave speed, and the least and the greatest width, as [cell].
  std::vector<double> speed = {};
  std::vector<double> thickness = {};
  std::vector<double> length = {};
  /// In each reference direction, as [cell].
  std::vector<Coordinates> widths = {};
  /// How a cell lies in a line of thin ones.
  struct InLine
  {
    /// The eta_K that a unit flux of too high a degree through a long face would give it.
    double yield = 0.;
    /// By the exponential of this, such a flux fades across the cell in each direction; infinite
    /// where the cell is not thin.
    Coordinates decays = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  };
  /// As [cell]; empty if no rank has a thin cell.
  std::vector<InLine> lines = {};
  /// The mean capacity, as [cell][component]; empty for 1.
  std::vector<double> capacities = {};

  Anisotropy anisotropy(const std::size_t i) const
  {
    return anisotropies.empty() ? Anisotropy() : anisotropies[i];
  }
  double capacity(const std::size_t i) const { return capacities.empty() ? 1. : capacities[i]; }
  double fading(const unsigned cell) const { return fadings.empty() ? 1. : fadings[cell]; }
};

enum class ConstantMode
{
  /// For the discretisation error: the residual's entry is only round-off and solver error, which
  /// the inverse size of a tiny cell would blow up.
  dropped,
  /// For the algebraic error: it weighs as much as the next mode.
  stiffened,
  /// As it is, for a jump in time.
  kept
};

/// d^T G^-1 d for each owned cell, where G is the cell's Gram matrix in the space of `form`.
std::vector<double> squared_dual_norms(const Operator &form, const NormWeights &weights,
                                       const Vector &d, ConstantMode mode);

struct Functional
{
  const Vector *entries = nullptr;
  /// Dropped or kept.
  ConstantMode mode = ConstantMode::kept;
};

/// Gives `visit` the matrix of d_i^T G^-1 d_j for each batch of cells. If the form's degrees are
/// raised by an `enrichment`, returns the directional_parts() of the first of those products.
std::vector<DirectionalParts>
dual_products(const Operator &form, const NormWeights &weights, std::vector<Functional> functionals,
              const std::function<void(const CellBatch &, const std::vector<Pack> &)> &visit,
              int enrichment = 0);
} // namespace residua
