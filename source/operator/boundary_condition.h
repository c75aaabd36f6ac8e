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

  /// Writes u_B, or the inner state where nothing is prescribed, as [component][q].
  template <typename T>
  void state(const PointBatch<T> &at, T *outer) const;

  /// Where R n is prescribed, writes it over `flux`. `inside` are the positions at which the
  /// equation's coefficients are taken.
  template <typename T>
  void viscous_flux(const PointBatch<T> &at, const Pack *inside, T *flux) const;

private:
  enum class Type
  {
    dirichlet,
    neumann,
    robin
  };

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
