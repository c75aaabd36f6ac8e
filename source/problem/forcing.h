#pragma once

#include <residua/physics.h>
#include <residua/state_formula.h>

#include <optional>
#include <tuple>

namespace residua
{
/// Evaluates a formula at the points of a batch. The result, [component][q], lives in `storage`.
template <typename T>
Pack *evaluate(const Formula &formula, const PointBatch<T> &at, std::vector<Pack> &storage)
{
  if (storage.size() < std::size_t{formula.size()} * at.size)
    storage.resize(std::size_t{formula.size()} * at.size);
  formula.evaluate(at.arguments(), numbers(storage.data()));
  return storage.data();
}

/// The same for a formula of the state. A gradient that it uses must follow the values in memory.
inline Pack *evaluate_at_state(const Formula &formula, const PointBatch<Pack> &at,
                               std::vector<Pack> &storage)
{
  storage.resize(std::max(storage.size(), std::size_t{formula.size()} * at.size));
  FormulaArguments arguments = at.arguments();
  arguments.state = numbers(at.u);
  formula.evaluate(arguments, numbers(storage.data()));
  return storage.data();
}

/// The components of `formula`, then their derivatives as [direction][component].
Formula with_gradient(const Formula &formula, int dimension);

/// The derivatives of m formulas by each of the first m variables of the state.
Formula state_derivatives(const Formula &formula);

/// "0; 0; ..."
std::string zeros(unsigned components);

enum class Regime
{
  steady,
  unsteady
};

/// `Equation/Source`: the part of S that the user gives as a formula, or has manufactured.
class Forcing
{
public:
  /// `capacity` is empty for 1.
  Forcing(Parameters equation, const Physics &physics, const Formula &exact, Regime regime,
          const Formula &capacity);

  /// The same source beside other terms. This one must outlive it.
  Forcing beside(const Physics &terms) const;

  /// Whether at() is needed: there is a source in which the state plays no part.
  bool exists() const { return manufactured || !formula.is_zero(); }

  bool is_manufactured() const { return manufactured; }

  /// The formula of at(), or the exact solution from which that is manufactured.
  const Formula &origin() const { return typed; }

  /// The part that uses the state.
  const Formula &reaction_formula() const { return of_state; }

  /// The traits of the equation with this source.
  Physics::Traits traits() const;

  /// As Physics::volume_terms, with the source if that depends on the state.
  template <typename T>
  void volume_terms(const PointBatch<T> &at, T *flux, T *source) const;

  /// The result, [component][q], is valid until the next call. Only positions and time are read.
  const Pack *at(const PointBatch<Pack> &points) const;

  /// Adds div(F - R) - S, without at(), to [component][q]. `jets` is with_gradient of with_gradient
  /// of the state.
  void add_strong_form(const PointBatch<Pack> &points, const Pack *jets, Pack *result) const;

private:
  const Pack *manufacture(const PointBatch<Pack> &points) const;

  const Physics *physics;
  /// That which a manufactured source is made for, if it is another.
  const Forcing *original = nullptr;
  int dim;
  unsigned m;
  bool is_axisymmetric;
  bool manufactured = false;
  bool uses_state = false;
  bool is_reactive;
  /// If manufactured: (u, grad u), its derivative along each direction, and C du/dt if unsteady.
  Formula formula;
  Formula typed;
  /// The part that uses the state, of which it may read the gradient too.
  Formula of_state;
  StateFormula reaction;
  unsigned gradient_rows = 0;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> reactions;
  mutable std::vector<Pack> values;
  mutable std::vector<Pack> sums;
  mutable std::vector<Dual> duals;
};
} // namespace residua
