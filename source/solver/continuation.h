#pragma once

#include "solver/newton.h"

namespace residua
{
/// Approaches a nonlinear problem through easier ones, whose diffusion is blended with a constant
/// one. All ranks make the same calls, which add their steps to `report`.
class Continuation
{
public:
  Continuation(const Newton &settings, const Operator &form, double time, SolveReport &report);

  /// Solves with only the constant diffusion, whose size is the equation's own mean at that
  /// solution. Returns whether there is one.
  bool start_from_boundary_data();

  /// Goes on from there until the constant diffusion is negligible. Returns whether it gets there.
  bool follow();

  /// The last solution; before the first, a constant of the size of the boundary values.
  const Vector &state() const { return u; }

private:
  Vector constant_state() const;
  bool solve(const std::vector<double> &diffusivities, double blend);

  const Newton &settings;
  const Operator &form;
  double time;
  SolveReport &report;
  Vector u;
  /// The constant diffusivity of each component, at which u was found; empty before.
  std::vector<double> k;
};
} // namespace residua
