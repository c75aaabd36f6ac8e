#pragma once

#include <residua/physics.h>

namespace residua
{
/// One `Boundary` section.
class BoundaryCondition
{
public:
  BoundaryCondition(Parameters section, const Physics &physics, const Formula &exact);

  bool prescribes_state() const { return type == Type::dirichlet; }

  /// Whether its derivative with respect to the state is the same everywhere.
  bool is_uniform() const { return coefficient.is_constant(); }

  /// Whether that derivative is the same at all times.
  bool is_autonomous() const { return !coefficient.depends_on(Variable::t); }

  /// Writes u_B, or the inner state where nothing is prescribed, as [component][q].
  template <typename T>
  void state(const PointBatch<T> &at, T *outer) const;

  /// Overwrites what is prescribed of H and of R n; the latter is absent without a viscous flux.
  /// `inside` are the positions at which the equation's coefficients are taken.
  template <typename T>
  void fluxes(const PointBatch<T> &at, const Pack *inside, T *convective, T *viscous) const;

private:
  enum class Type
  {
    dirichlet,
    neumann,
    robin,
    total_flux,
    outflow
  };

  /// R n, or F n - R n for total_flux.
  const Pack *exact_flux(const PointBatch<Pack> &exact) const;

  const Physics *physics;
  int dim;
  unsigned m;
  Type type;
  /// `value` then holds the exact solution and its gradient.
  bool from_exact = false;
  Formula value;
  Formula coefficient;
  mutable std::array<std::vector<Pack>, 3> storage;
};
} // namespace residua
