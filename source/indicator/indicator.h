#pragma once

#include "indicator/dual_norm.h"

#include <optional>

namespace residua
{
/// Of the squares on all ranks.
double root_of_sum(const Communicator &ranks, const std::vector<double> &squares);

struct Estimate
{
  /// eta_K of each owned cell.
  std::vector<double> cells;
  double total = 0.;
  /// In proportion, what each direction causes of eta_K^2. Empty, or 0, where nothing is known.
  std::vector<DirectionalParts> directions = {};

  static Estimate from_squares(const Communicator &ranks, std::vector<double> squares,
                               std::vector<DirectionalParts> directions = {});

  /// Those of one cell, which add up to 1.
  DirectionalParts directional_shares(unsigned cell, int dimension) const;
};

/// Throws SharedFailure if it is not.
void demand_finite(const Estimate &estimate);

/// The norm in whose dual the residual is measured.
class IndicatorNorm
{
public:
  /// Reads the norm's weights from the `Adaptivity` section. `duration` is that of an unsteady run.
  explicit IndicatorNorm(Parameters section, std::optional<double> duration = std::nullopt);

  NormWeights weights(const Operator &form, const Vector &u, double time) const;

  /// Empty where the equation decides.
  std::optional<double> value_weight() const { return delta; }
  std::optional<double> gradient_weight() const { return eps; }

  /// Whether that value weight is to be multiplied by the capacity.
  bool weighs_by_capacity() const { return is_per_capacity; }

private:
  bool is_per_capacity = false;
  std::optional<double> delta;
  std::optional<double> eps;
};

/// NormWeights::growth alone.
std::vector<double> growth_rates(const Operator &form, const Vector &u, double time);

/// The form whose degrees are higher by `degrees`, with the same penalty.
Operator enrich(const Operator &form, int degrees);

/// eta: the residual of u, tested with higher degrees.
Estimate estimate(const Operator &form, const NormWeights &weights, const Vector &u, double time,
                  int enrichment = 1);

/// eta_A: the norm of the discrete residual.
double algebraic_estimate(const Operator &form, const NormWeights &weights, const Vector &residual);

/// The same in a time step, where the mass holds each cell's constant.
double algebraic_estimate_in_step(const Operator &form, const NormWeights &weights,
                                  const Vector &residual);
} // namespace residua
