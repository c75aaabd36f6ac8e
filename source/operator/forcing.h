#pragma once

#include <residua/physics.h>

#include <optional>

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

/// The components of `formula`, then their derivatives as [direction][component].
Formula with_gradient(const Formula &formula, int dimension);

/// "0; 0; ..."
std::string zeros(unsigned components);

/// `Equation/Source`: the part of S that the user gives as a formula, or has manufactured.
class Forcing
{
public:
  Forcing(Parameters equation, const Physics &physics, const Formula &exact);

  bool exists() const { return manufactured || !formula.is_zero(); }

  /// The result, [component][q], is valid until the next call. Only positions and time are read.
  const Pack *at(const PointBatch<Pack> &points) const;

private:
  const Pack *manufacture(const PointBatch<Pack> &points) const;

  const Physics *physics;
  int dim;
  unsigned m;
  bool manufactured = false;
  /// If manufactured: (u, grad u), and then its derivative along each direction.
  Formula formula;
  mutable std::vector<Pack> values;
  mutable std::vector<Pack> sums;
  mutable std::vector<Dual> duals;
};
} // namespace residua
