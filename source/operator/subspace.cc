#include "operator/subspace.h"

#include "operator/sampler.h"

namespace residua
{
void Subspace::start(const Operator &form, const Formula & /*formula*/, Projection &first) const
{
  conform(form, 0., first.u);
}

void Subspace::multiply_by_mass(const Operator & /*form*/, Vector &x) const
{
  const Vector masses = geometry->mass().diagonal(space());
  multiply(x.data(), masses.data(), x.size());
  reduce(x);
}

/// That suits functions that are orthonormal on each cell, and cells of one size.
Vector Subspace::mass_diagonal() const
{
  return Vector(size(), 1.);
}
} // namespace residua
