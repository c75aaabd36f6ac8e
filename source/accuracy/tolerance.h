#pragma once

#include <residua/parameters.h>

#include <algorithm>

namespace residua
{
/// The norms of a solution.
struct SolutionSize
{
  /// Of the solution less its mean.
  double variation = 0.;
  double whole = 0.;
  /// Of the error that round-off may leave.
  double round_off = 0.;

  /// By how much round-off and the solvers may let a constant solution vary.
  double noise() const { return std::max(100. * round_off, 1e-10 * whole); }
  bool is_constant() const { return variation <= noise(); }
};

/// `Adaptivity/Tolerance` and `Relative tolerance`. 0 is none.
struct Tolerance
{
  explicit Tolerance(Parameters &section);

  /// The error that meets one of them.
  double allowed(const SolutionSize &size) const;
  double allowed_of_goal(double value) const;

  Tolerance times(double factor) const;

  double absolute;
  double relative;
};
} // namespace residua
