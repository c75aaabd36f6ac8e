#pragma once

#include "space/vector.h"

#include <residua/pack.h>

namespace residua
{
class Operator;

/// The field tau a of streamline upwinding (Brooks and Hughes, 1982), where a is the derivative of
/// each component's flux by itself, and tau = h / (2 p |a|) (coth Pe - 1 / Pe) with Pe = |a| h / (2
/// p k).
class Streamlines
{
public:
  Streamlines(const Operator &form, const Vector &u, double time);

  /// As Integrand::streamlines.
  const Pack *of(const unsigned batch) const { return fields[batch].data(); }

  /// The quadrature weights in space, as [q].
  const std::vector<Pack> &weights(const unsigned batch) const { return measures[batch]; }

  /// Adds the integrals of x tau a . grad v.
  void add_mass_product(const Operator &form, const Vector &x, Vector &product) const;

private:
  std::vector<std::vector<Pack>> fields;
  std::vector<std::vector<Pack>> measures;
};
} // namespace residua
