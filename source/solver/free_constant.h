#pragma once

#include "operator/operator.h"

namespace residua
{
/// For a problem that fixes its solution only up to a constant, such as a pure Neumann problem.
class FreeConstant
{
public:
  explicit FreeConstant(const Operator &form);

  /// Takes the constant from the source that makes the residual add up to 0, as it would without
  /// quadrature errors.
  void balance(Vector &residual) const;

  void remove_mean(Vector &u) const;

private:
  Communicator ranks;
  /// The integrals of the basis functions, divided by the measure of the domain.
  Vector shares;
};

/// Makes the entries add up to 0.
void remove_constant(const Communicator &ranks, Vector &x);

/// Whether the problem is of that kind, at any state. All ranks must call it.
bool is_floating(const Operator &form, double time);

/// Whether the sum of its residual depends on the data alone, and not on a source in the gradient.
bool is_balanced_by_data(const Problem &problem);

/// Throws InputError if a problem is of that kind, and its source and its boundary fluxes do
/// not cancel.
void check_compatibility(const Problem &problem, const std::shared_ptr<const Space> &space,
                         double time, const Location &where);
} // namespace residua
