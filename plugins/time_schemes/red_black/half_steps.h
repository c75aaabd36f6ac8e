#pragma once

#include "colour_solver.h"
#include "continuous_subspace.h"
#include "subdomains.h"

namespace residua
{
/// Steps of one length for a linear scalar equation, with continuous elements of degree 1 and
/// lumped mass m. The colours take turns; a half step solves, on the closure of the colour C,
///   m (U - U_old) / dt + K_C(t) U + K_other(t - tau / 2) U_old = load(t),
/// where dt is tau / 2 on the interface and in the very first half step, and else tau.
/// Each subdomain must lie on one rank. All ranks must make the same calls.
class HalfSteps
{
public:
  /// Starts from u at t = 0, or goes on from staggered() after that many steps.
  HalfSteps(const Operator &form, const Subdomains &subdomains, double step, const Vector &u,
            std::size_t steps = 0);

  /// Each node's value at the time that its colour has reached.
  Vector staggered() const;

  /// Black to the middle of the next step, and red to its end.
  void advance();

  /// At the end of the step. Black's inner nodes are extrapolated there.
  Vector solution() const;

  /// The lumped L2 norm of the error, with each node at its own time.
  std::vector<double> nodal_error(const Formula &exact) const;

private:
  struct Side
  {
    ColourNodes nodes;
    /// At the time that the colour has reached.
    std::optional<NodalMatrix> matrix = std::nullopt;
    std::optional<ColourSolver> solver = std::nullopt;
  };

  ColourNodes nodes_of(Colour colour) const;
  Side &side(const Colour colour) { return colour == Colour::red ? red : black; }
  void assemble(const std::vector<Colour> &colours, double time);
  void take_half_step(Colour colour, double time);

  const Operator &form;
  const ContinuousSubspace &trial;
  const Subdomains &subdomains;
  const double step;
  /// Of each owned cell.
  std::vector<unsigned> parts;
  Side red;
  Side black;
  std::size_t steps = 0;
  // These hold all shared nodes.
  Vector masses;
  Vector values;
  /// The values before the last step.
  Vector earlier;
  Vector rates;
  Vector rhs;
  /// Whether the load has more than its nodal part; it is then the residual of `zero`.
  const bool has_integrals;
  const Vector zero;
};
} // namespace residua
