#include <residua/state_formula.h>

#include <algorithm>
#include <utility>

namespace residua
{
StateFormula::StateFormula(Formula formula_, const unsigned rows_)
  : formula(std::move(formula_))
  , rows(rows_)
{
}

void StateFormula::evaluate(const PointBatch<Pack> &at,
                            const std::initializer_list<StateRows<Pack>> parts, Pack *result) const
{
  FormulaArguments arguments = at.arguments();
  arguments.state = numbers(parts.begin()->values);
  if (parts.begin()->rows < rows)
  {
    state.resize(std::max<std::size_t>(state.size(), rows * at.size));
    Pack *next = state.data();
    for (const StateRows<Pack> &part : parts)
      next = std::copy_n(part.values, part.rows * at.size, next);
    arguments.state = numbers(state.data());
  }
  formula.evaluate(arguments, numbers(result));
}

void StateFormula::evaluate(const PointBatch<Dual> &at,
                            const std::initializer_list<StateRows<Dual>> parts, Dual *result) const
{
  const std::size_t inputs = std::size_t{rows} * at.size;
  const std::size_t outputs = std::size_t{formula.size()} * at.size;
  state.resize(std::max(state.size(), 2 * inputs));
  values.resize(std::max(values.size(), 2 * outputs));
  Pack *next = state.data();
  for (const StateRows<Dual> &part : parts)
    for (unsigned i = 0; i < part.rows * at.size; ++i, ++next)
    {
      next[0] = part.values[i].value;
      next[inputs] = part.values[i].slope;
    }
  FormulaArguments arguments = at.arguments();
  arguments.state = numbers(state.data());
  with_slopes(at.varied_direction).evaluate(arguments, numbers(values.data()));
  for (std::size_t i = 0; i < outputs; ++i)
    result[i] = {values[i], values[outputs + i]};
}

const Formula &StateFormula::with_slopes(const int varied_direction) const
{
  Formula &both = linearisations.at(varied_direction + 1);
  if (both.size() > 0 || formula.size() == 0)
    return both;
  std::vector<Formula> direction;
  for (unsigned row = 0; row < rows; ++row)
    direction.push_back(Formula::variable(state_variable(rows + row)));
  Formula slopes = formula.derivative_along(Formula::join(direction));
  if (varied_direction >= 0)
    slopes = slopes + formula.derivative(coordinate(varied_direction));
  return both = Formula::join({formula, slopes});
}
} // namespace residua
