#include "problem/capacity.h"

#include "formula/separation.h"
#include "parameters/parameter_file.h"

namespace residua
{
namespace
{
const std::string key = "Capacity";

Formula repeated(const Formula &one, const std::size_t count)
{
  return Formula::join(std::vector<Formula>(count, one));
}
} // namespace

/// A gas has none, and a plugin may give the key a meaning of its own.
Capacity::Capacity(Parameters equation, const Physics &physics, const Regime regime)
  : base(repeated(Formula::constant(1.), physics.components().size()))
  , origin(base.size())
{
  if (!physics.positive_quantities().empty() || ParameterFile::declares(equation, key))
    return;
  const std::vector<std::string> names = physics.components();
  const Formula typed = equation.formula(
      key, "1",
      "C in C du/dt, such as density times specific heat: one formula, or one for each component. "
      "Each may use its own component.",
      {{1, base.size()}, false, names});
  if ((typed - base).is_zero())
    return;
  if (regime == Regime::steady)
  {
    ParameterFile::warn(equation, key, "it has no effect, since Scheme is steady.");
    return;
  }
  formula = typed.size() == 1 ? repeated(typed, names.size()) : typed;
  equation.demand_not_negative(key, "the capacity", formula);
  if (formula.depends_on(Variable::t))
    equation.reject(key, "it cannot depend on t, since no stored heat would then be kept.");
  else
    add_terms(equation, names);
  set_origin(origin);
}

void Capacity::add_terms(Parameters &equation, const std::vector<std::string> &names)
{
  const Formula zero = Formula::constant(0.);
  std::vector<Formula> bases(names.size(), zero);
  for (unsigned c = 0; c < names.size(); ++c)
  {
    const Formula own = formula[c];
    double constant = 1.;
    if (own.is_constant())
      own.evaluate({1}, &constant);
    if (constant <= 0.)
      return equation.reject(key, "it must be positive.");
    for (unsigned other = 0; other < names.size(); ++other)
      if (other != c && own.depends_on_row(other))
        return equation.reject(key, "that of " + names[c] + " can use only " + names[c] + ", not " +
                                        names[other] + ". Put the heat of a reaction into Source.");
    const std::optional<std::vector<Product>> products =
        separate_state(own.of(repeated(Formula::variable(Variable::state), names.size())));
    if (!products)
      return equation.reject(key, "it cannot be integrated over " + names[c] +
                                      ". Write it as a sum of products of a function of " +
                                      names[c] +
                                      " and a function of the place; tests of the "
                                      "place or the material may stand anywhere.");
    for (const auto &[factor, of_state] : *products)
    {
      std::vector<Formula> factors(names.size(), zero);
      factors[c] = factor;
      if (of_state.is_constant())
        bases[c] = bases[c] + factor * of_state;
      else
        terms.push_back({Formula::join(factors), of_state, c});
    }
  }
  base = Formula::join(bases);
}

void Capacity::set_origin(const std::vector<double> &components)
{
  origin = components;
  for (Term &term : terms)
    term.integral = std::make_shared<Antiderivative>(term.of_state, origin[term.component]);
}
} // namespace residua
