#pragma once

#include "problem/forcing.h"

#include <residua/time_scheme.h>

namespace residua
{
/// The `Time` section.
struct TimeSettings
{
  explicit TimeSettings(Parameters section);

  Regime regime() const
  {
    return std::holds_alternative<SteadyMethod>(method) ? Regime::steady : Regime::unsteady;
  }

  std::unique_ptr<const TimeScheme> scheme;
  TimeMethod method;
  /// Whether the user has given a Degree that the scheme does not take.
  bool ignores_degree;
  double end;
  /// Empty for auto.
  std::optional<double> step;
  std::optional<double> max_step;
  /// eta_T may be this share of eta_S.
  double error_share;
};
} // namespace residua
