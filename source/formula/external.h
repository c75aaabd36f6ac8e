#pragma once

#include "formula/variables.h"

#include <memory>

namespace residua::formula
{
/// A function of x and t that is a plugin's compiled code. It can be sampled, but not searched.
class External
{
public:
  virtual ~External() = default;

  /// All coordinates of its space, and perhaps t.
  virtual VariableSet dependencies() const = 0;

  virtual double value(const std::array<double, 3> &x, double time) const = 0;

  virtual std::shared_ptr<const External> derivative(Variable variable) const = 0;
};

/// The formula with a component for each.
Formula formula_of(const std::vector<std::shared_ptr<const External>> &functions);
} // namespace residua::formula
