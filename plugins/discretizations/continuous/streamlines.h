#pragma once

#include <residua/method.h>

namespace residua
{
inline bool upwinds(const ContinuousSpace &settings, const Problem &problem)
{
  return settings.upwinds && problem.traits.convective;
}

/// The field tau a of streamline upwinding (Brooks and Hughes, 1982), where a is the derivative of
/// each component's flux by itself, and
///   tau = h / (2 p |a|) (coth Pe - 1 / Pe),   Pe = |a| h / (2 p k).
Upwinding streamlines(const Operator &form, const Vector &u, double time);

/// Adds the integrals of x tau a . grad v, for the form's present field.
void add_upwind_mass_product(const Operator &form, const Vector &x, Vector &product);
} // namespace residua
