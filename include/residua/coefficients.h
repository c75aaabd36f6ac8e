#pragma once

#include <residua/formula.h>
#include <residua/state_formula.h>

#include <array>
#include <vector>

namespace residua
{
/// A handle on a list of formulas in x, t and the components. `at(coefficient, i)` gives entry i at
/// a point.
struct Coefficient
{
  unsigned first = 0;
  unsigned size = 0;
};

/// All coefficients on one batch of points.
struct CoefficientValues
{
  const Pack *values = nullptr;
  const Pack *slopes = nullptr; ///< Absent unless x or the state varies.
  unsigned entry_stride = 0;
  unsigned point_stride = 0;

  template <typename T>
  T get(const unsigned entry, const unsigned q) const
  {
    const unsigned index = entry * entry_stride + q * point_stride;
    if constexpr (std::is_same_v<T, Dual>)
      return {values[index], slopes != nullptr ? slopes[index] : Pack(0.)};
    else
      return values[index];
  }
};

/// An equation's coefficients, compiled as one formula.
class Coefficients
{
public:
  Coefficient add(const Formula &formula);

  bool depend_on_position() const { return vary; }
  bool depend_on_state() const { return state_rows > 0; }
  bool depend_on_time() const { return all.depends_on(Variable::t); }

  /// The result lives in `storage`.
  template <typename T>
  CoefficientValues evaluate(const PointBatch<T> &at, std::vector<Pack> &storage) const
  {
    if (!varies_at_all)
      return {constants.data(), nullptr, 1, 0};
    return state_rows > 0 ? evaluate_at_state(at, storage)
                          : evaluate(at.arguments(), at.varied_direction, storage);
  }

private:
  CoefficientValues evaluate(FormulaArguments points, int varied_direction,
                             std::vector<Pack> &storage) const;

  CoefficientValues evaluate_at_state(const PointBatch<Pack> &at, std::vector<Pack> &storage) const;
  CoefficientValues evaluate_at_state(const PointBatch<Dual> &at, std::vector<Pack> &storage) const;

  Formula all;
  /// The same, if they use that many of the components.
  StateFormula of_state;
  unsigned state_rows = 0;
  mutable std::vector<Dual> duals;
  std::array<Formula, 3> derivatives;
  bool vary = false;
  bool varies_at_all = false;
  /// The values, unless they do.
  std::vector<Pack> constants;
};
} // namespace residua
