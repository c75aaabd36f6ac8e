#pragma once

#include "problem/elements.h"
#include "problem/forcing.h"

#include <residua/flux.h>
#include <residua/shock_capturing.h>

#include <algorithm>
#include <cmath>

/// The keys of the `Discretization` section that say how convection is treated.
namespace residua
{
class EntropyTerms;

/// What is known of a run before its problem is read.
struct RunKind
{
  RunKind(const Regime regime_ = Regime::steady)
    : regime(regime_)
  {
  }

  Regime regime;
  bool is_explicit = false;
  bool has_simplices = false;
  /// Whether it adapts to a goal, in a flow that may have shocks.
  bool needs_adjoint_at_shocks = false;
};

/// Within which a scalar is kept. One of the two may be infinite.
struct Bounds
{
  /// Of those that are finite.
  double size() const
  {
    return std::max(std::isinf(low) ? 0. : std::abs(low), std::isinf(high) ? 0. : std::abs(high));
  }

  double low = -HUGE_VAL;
  double high = HUGE_VAL;
};

/// Empty for none. Their values are yet to be found.
std::optional<Bounds> read_bounds(Parameters section, const Physics &physics,
                                  const Elements &elements, bool has_capacity);

/// Null for the equation's own.
std::unique_ptr<NumericalFlux> read_flux(Parameters section, const Physics &physics);

/// Null for none.
std::unique_ptr<ShockCapturing> read_capturing(Parameters section, const Physics &physics,
                                               const Elements &elements, const RunKind &run);

/// Null for the standard volume terms.
const EntropyTerms *read_volume_terms(Parameters section, const Physics &physics,
                                      const Elements &elements, const RunKind &run);
} // namespace residua
