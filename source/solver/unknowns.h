#pragma once

#include "operator/operator.h"
#include "solver/krylov.h"

namespace residua
{
/// The independent unknowns of a form: the Space's own entries, the modes of simplices, or the free
/// nodes of continuous elements. All ranks must make the same calls.
class Unknowns
{
public:
  explicit Unknowns(const Operator &form_)
    : form(form_)
  {
  }

  bool are_the_entries() const { return !form.continuity() && !form.space().has_simplices(); }

  /// On this rank.
  std::size_t size() const;

  Vector function_of(const Vector &unknowns) const;
  Vector of_function(const Vector &u) const;

  /// What a functional gives for each unknown's function, and a functional that gives this.
  Vector test(const Vector &entries) const;
  Vector represent(const Vector &tested) const;

  /// An inverse that works on the unknowns, as one from the Space's functionals to its functions.
  LinearMap lift(LinearMap inverse) const;

private:
  Vector by_cells(const Vector &in, MatrixPair SimplexBasis::*pair,
                  Matrix1D MatrixPair::*direction) const;

  const Operator &form;
};
} // namespace residua
