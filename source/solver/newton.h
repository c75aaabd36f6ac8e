#pragma once

#include "solver/linear_solver.h"

#include <optional>

namespace residua
{
struct SolveReport
{
  unsigned newton_steps = 0;
  /// Of the last linear solve.
  unsigned linear_iterations = 0;
  /// Whether the solution is fixed only by its zero mean.
  bool is_floating = false;
  /// Whether the last call of the AlgebraicShare saw the final state.
  bool stopped_by_indicator = false;
  /// Relative to that of the initial condition; only after pseudo-time steps.
  std::optional<double> residual;
  /// The share of the solution that round-off leaves open, where iterative refinement has stalled.
  double noise = 0.;
  /// How the solution was found, as in "by steps in pseudo-time", if Newton's method alone failed.
  std::string fallback;
};

/// Solves c(u,v) = 0 by Newton's method with damping. The `Solver` section.
class Newton
{
public:
  /// Gives eta_A / eta for a state and its residual.
  using AlgebraicShare = std::function<double(const Vector &u, const Vector &residual)>;

  /// `is_checked` if a second solution will show what the solver has left, as in an adaptive run in
  /// time.
  explicit Newton(Parameters section, bool is_checked = false);

  /// The same settings, for solves that report to `monitor`.
  Newton watched_by(SolveMonitor &monitor) const;

  /// The same, for a solution of which only the distance from another matters.
  Newton roughly() const;

  /// Improves u. With `share`, and unless the user gave a tolerance, the indicator decides when to
  /// stop. Throws SharedFailure on failure.
  SolveReport solve(Operator &form, double time, Vector &u, const AlgebraicShare &share) const;

  static constexpr double default_tolerance = 1e-12;
  static constexpr double rough_share = 3e-3;
  /// Where the indicator decides, this only ends a solve that has reached round-off. A solution
  /// with a large offset needs all of its digits.
  static constexpr double tolerance_under_indicator = 1e-15;

  LinearSettings linear;
  const std::optional<double> tolerance;
  double algebraic_share;
  const unsigned max_steps;
  const unsigned max_pseudo_steps;
  const bool warm_start;
};
} // namespace residua
