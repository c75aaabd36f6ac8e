#pragma once

#include "operator/operator.h"

namespace residua
{
/// Divides each component by its reference value, so that norms do not depend on the units. A
/// vector may hold several functions, one after the other.
class Scales
{
public:
  /// An adjoint and its residual have the inverse scales.
  explicit Scales(const Operator &form, bool of_adjoint = false);

  /// Below this Mach number, momentum is measured by the dynamic pressure.
  static constexpr double slow_mach = 0.5;

  bool are_all_one() const { return all_one; }
  void divide(Vector &x) const;
  void multiply(Vector &x) const;
  double norm(const Vector &x) const;

private:
  Communicator ranks;
  bool all_one;
  Vector inverses;
};
} // namespace residua
