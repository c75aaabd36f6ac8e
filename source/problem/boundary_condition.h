#pragma once

#include <residua/physics.h>

namespace residua
{
/// The types of `Boundary` section that all equations have.
class BoundaryCondition : public Boundary
{
public:
  BoundaryCondition(Parameters section, const Physics &physics, const Formula &exact);

  Traits traits() const override
  {
    return {coefficient.is_constant(), !coefficient.depends_on(Variable::t),
            type == Type::dirichlet, true};
  }

  void states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const override;
  void states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const override;
  void fluxes(const PointBatch<Pack> &at, const Pack *inside, const Pack *held, Pack *convective,
              Pack *viscous) const override;
  void fluxes(const PointBatch<Dual> &at, const Pack *inside, const Dual *held, Dual *convective,
              Dual *viscous) const override;

  /// `Value`, or what of the exact solution takes its place.
  const Formula &data() const { return value; }
  const Formula &data_without_gradient() const { return typed; }
  /// Empty but for Robin's condition.
  const Formula &factor_of_state() const { return coefficient; }

private:
  enum class Type
  {
    dirichlet,
    neumann,
    robin,
    total_flux,
    outflow
  };

  template <typename T>
  void write_states(const PointBatch<T> &at, T *outer, T *held) const;
  template <typename T>
  void write_fluxes(const PointBatch<T> &at, const Pack *inside, T *convective, T *viscous) const;

  /// R n, or F n - R n for total_flux.
  const Pack *exact_flux(const PointBatch<Pack> &exact) const;

  const Physics *physics;
  int dim;
  unsigned m;
  Type type;
  /// `value` then holds the exact solution and its gradient.
  bool from_exact = false;
  Formula value;
  Formula typed;
  Formula coefficient;
  mutable std::array<std::vector<Pack>, 3> storage;
};
} // namespace residua
