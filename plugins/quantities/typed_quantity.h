#pragma once

#include <residua/quantity.h>
#include <residua/state_formula.h>

/// The user's `Value`.
template <residua::Quantity::Reduction reduction>
class TypedQuantity : public residua::Quantity
{
public:
  explicit TypedQuantity(residua::Parameters &parameters)
    : typed(parameters.solution_formula(
          "Value", "In x, t, the variables, their derivatives such as u_x, and the equation's "
                   "fields. On a boundary, nx, ny and nz exist."))
  {
  }

  Traits traits() const override { return {reduction}; }
  residua::Formula formula() const override { return typed; }

  void attach(const residua::Solution &solution) override
  {
    components = static_cast<unsigned>(solution.components().size());
    gradient_rows = typed.state_rows() > components ? solution.dimension() * components : 0;
    value = residua::StateFormula(typed, components + gradient_rows);
  }

  void values(const residua::PointBatch<residua::Pack> &at, const residua::Pack * /*flux*/,
              residua::Pack *result) const override
  {
    value.evaluate(at, {{at.u, components}, {at.grad_u, gradient_rows}}, result);
  }

  void values(const residua::PointBatch<residua::Dual> &at, const residua::Dual * /*flux*/,
              residua::Dual *result) const override
  {
    value.evaluate(at, {{at.u, components}, {at.grad_u, gradient_rows}}, result);
  }

private:
  residua::Formula typed;
  residua::StateFormula value;
  unsigned components = 0;
  unsigned gradient_rows = 0;
};
