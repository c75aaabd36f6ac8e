#pragma once

#include <residua/state_formula.h>

#include <array>
#include <tuple>
#include <vector>

namespace residua
{
enum class BoundaryKind
{
  dirichlet,
  neumann,
  robin,
  total_flux,
  outflow,
  contact
};

/// Reads `Type`, and returns that of each component.
std::vector<BoundaryKind> read_boundary_kinds(Parameters &section, unsigned components);

/// The types of `Boundary` section that all equations have.
class BoundaryCondition : public Boundary
{
public:
  BoundaryCondition(Parameters section, const Physics &physics, const Formula &exact);

  Traits traits() const override { return properties; }

  void states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const override;
  void states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const override;
  void fluxes(const PointBatch<Pack> &at, const Pack *inside, const Pack *held, Pack *convective,
              Pack *viscous) const override;
  void fluxes(const PointBatch<Dual> &at, const Pack *inside, const Dual *held, Dual *convective,
              Dual *viscous) const override;

  // These may use the components.

  /// `Value`, or what of the exact solution takes its place.
  const Formula &data() const { return value; }
  const Formula &data_without_gradient() const { return typed; }

  /// The terms that have the components; empty if there are none.
  const Formula &terms_with_state() const { return with_state; }

private:
  bool has(BoundaryKind kind) const;
  Formula read_robin_term(Parameters &section, const FormulaRules &rules) const;

  template <typename T>
  void write_states(const PointBatch<T> &at, T *outer, T *held) const;

  template <typename T>
  void write_fluxes(const PointBatch<T> &at, const Pack *inside, T *convective, T *viscous) const;

  /// Of `Value`, as [component][q].
  template <typename T>
  const T *values(const PointBatch<T> &at) const;

  /// R n, or F n - R n for total_flux.
  const Pack *exact_flux(const PointBatch<Pack> &at, const Pack *inside) const;

  const Physics *physics;
  int dim;
  unsigned m;
  std::vector<BoundaryKind> kinds;
  /// `value` then holds the exact solution and its gradient.
  bool from_exact = false;
  Formula value;
  Formula typed;
  Formula with_state;
  StateFormula typed_at_state;
  /// What Robin's condition takes from the flux.
  StateFormula robin_term;
  Traits properties;
  mutable std::array<std::vector<Pack>, 2> storage;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> results;
};
} // namespace residua
