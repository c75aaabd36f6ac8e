#pragma once

#include <residua/plugin.h>
#include <residua/quadrature.h>

#include <array>
#include <variant>

namespace residua
{
/// No time derivative.
struct SteadyMethod
{
};

/// On each step U is a polynomial, and for all v of `degree` in time
///   integral of (dU/dt, v) + c(U, v) dt + (U(t0+) - U(t0-), v(t0+)) = 0.
struct GalerkinMethod
{
  unsigned degree = 0;
  /// If so, U has one degree more than v, and does not jump.
  bool continuous = false;
  /// For the integral of c. It must be exact for the product of U and v.
  LineRule rule;
};

/// A Runge-Kutta method with two registers X and Y, which both start as the old solution. The last
/// X is the new one.
struct ExplicitMethod
{
  /// The next X and Y, as multiples of X, of Y, and of the step times du/dt at X.
  struct Stage
  {
    std::array<double, 3> x = {};
    std::array<double, 3> y = {0., 1., 0.};
  };

  std::vector<Stage> stages;
};

/// Subdomains of two colours take implicit steps in turn, half a step apart.
struct RedBlackMethod
{
  /// How many equal parts the mesh's bounding box has in each direction.
  std::array<unsigned, 3> subdomains = {1, 1, 1};
};

template <>
inline constexpr const char *implementing_plugin<RedBlackMethod> = "red-black";

using TimeMethod = std::variant<SteadyMethod, GalerkinMethod, ExplicitMethod, RedBlackMethod>;

/// Selected by `Time/Scheme`. The core derives the stable step, the solver and the indicators.
class TimeScheme : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::time_scheme;

  /// `degree` is `Time/Degree`, which a scheme may ignore.
  virtual TimeMethod method(unsigned degree) const = 0;
};
} // namespace residua
