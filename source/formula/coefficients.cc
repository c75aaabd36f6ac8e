#include <residua/coefficients.h>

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
  return handle;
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
