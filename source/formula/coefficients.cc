#include <residua/coefficients.h>

#include <algorithm>

namespace residua
{
Coefficient Coefficients::add(const Formula &formula)
{
  const Coefficient handle = {all.size(), formula.size()};
  all = Formula::join({all, formula});
  vary = all.depends_on_place() || all.depends_on_normal();
  varies_at_all = !all.is_constant();
  constants.resize(all.size());
  if (!varies_at_all)
    all.evaluate({Pack::width}, numbers(constants.data()));
  for (int d = 0; d < 3; ++d)
    derivatives[d] = all.derivative(coordinate(d));
  state_rows = all.state_rows();
  of_state = StateFormula(all, state_rows);
  return handle;
}

CoefficientValues Coefficients::evaluate_at_state(const PointBatch<Pack> &at,
                                                  std::vector<Pack> &storage) const
{
  storage.resize(std::max<std::size_t>(storage.size(), all.size() * at.size));
  of_state.evaluate(at, {{at.u, state_rows}}, storage.data());
  return {storage.data(), nullptr, at.size, 1};
}

CoefficientValues Coefficients::evaluate_at_state(const PointBatch<Dual> &at,
                                                  std::vector<Pack> &storage) const
{
  const std::size_t length = all.size() * at.size;
  duals.resize(std::max(duals.size(), length));
  storage.resize(std::max(storage.size(), 2 * length));
  of_state.evaluate(at, {{at.u, state_rows}}, duals.data());
  for (std::size_t i = 0; i < length; ++i)
  {
    storage[i] = duals[i].value;
    storage[length + i] = duals[i].slope;
  }
  return {storage.data(), &storage[length], at.size, 1};
}

CoefficientValues Coefficients::evaluate(FormulaArguments points, const int varied_direction,
                                         std::vector<Pack> &storage) const
{
  if (!vary)
    points.count = Pack::width;
  const auto packs = static_cast<unsigned>(points.count / Pack::width);
  const std::size_t length = std::size_t{packs} * all.size();
  if (storage.size() < 2 * length)
    storage.resize(2 * length);

  CoefficientValues result = {storage.data(), nullptr, packs, vary ? 1U : 0U};
  all.evaluate(points, numbers(storage.data()));
  if (varied_direction >= 0)
  {
    derivatives[varied_direction].evaluate(points, numbers(&storage[length]));
    result.slopes = &storage[length];
  }
  return result;
}
} // namespace residua
