#include "problem/boundary_condition.h"

#include "formula/terms.h"
#include "problem/forcing.h"
#include "space/tensor_product.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
Formula in_components(const Formula &formula, const Variables &variables)
{
  return variables.from_components.size() > 0 && formula.depends_on(Variable::state)
             ? formula.of(variables.from_components)
             : formula;
}
} // namespace

std::vector<BoundaryKind> read_boundary_kinds(Parameters &section, const unsigned components)
{
  const std::vector<std::string> words = {"dirichlet",  "neumann", "robin",
                                          "total-flux", "outflow", "contact"};
  std::vector<BoundaryKind> kinds;
  for (const std::string &word : section.choices(
           "Type", words,
           "For all components, or for each. dirichlet: u = Value. neumann: k du/dn = Value. "
           "robin: k du/dn + Coefficient u = Value. total-flux: n . (a u - k grad u) = Value. "
           "outflow: k du/dn = 0. contact, between cells: the flux is Conductance times the jump."))
    kinds.push_back(
        static_cast<BoundaryKind>(std::find(words.begin(), words.end(), word) - words.begin()));
  if (kinds.size() > 1 && std::count(kinds.begin(), kinds.end(), BoundaryKind::contact) > 0)
    section.reject("Type", "'contact' stands alone, for all components.");
  else if (kinds.size() > 1 && kinds.size() != components)
    section.reject("Type", fmt::format("it lists {} types, but the equation has {} component{}.",
                                       kinds.size(), components, components > 1 ? "s" : ""));
  kinds.resize(components, kinds.front());
  return kinds;
}

BoundaryCondition::BoundaryCondition(Parameters section, const Physics &physics_,
                                     const Formula &exact)
  : physics(&physics_)
  , dim(section.dimension())
  , m(static_cast<unsigned>(physics_.components().size()))
  , kinds(read_boundary_kinds(section, m))
{
  const Variables variables = physics_.variables();
  const FormulaRules rules = {{m}, true, variables.names};
  const std::optional<Formula> given =
      section.formula_or("exact", "Value", zeros(m),
                         "The data of each component, which may use the components, or 'exact' to "
                         "take them from Exact solution.",
                         rules);
  from_exact = !given;
  if (from_exact && exact.size() == 0)
    section.reject("Value", "'exact' needs an 'Exact solution' in the Equation section.");
  const bool is_dirichlet = std::count(kinds.begin(), kinds.end(), BoundaryKind::dirichlet) == m;
  if (has(BoundaryKind::dirichlet) && !is_dirichlet && variables.to_components.size() > 0)
    section.reject("Type", "this equation's variables differ from its components, so 'dirichlet' "
                           "must hold for all of them or for none.");
  typed = !given ? exact : in_components(*given, variables);
  if (typed.size() == 0)
    typed = Formula::parse(zeros(m));
  if (from_exact || is_dirichlet)
    typed = variables.components_of(typed);
  value = from_exact && !is_dirichlet ? with_gradient(typed, dim) : typed;
  typed_at_state = StateFormula(typed, m);

  if (typed.depends_on(Variable::state))
    with_state = split_by_state(typed).with_state;
  if (has(BoundaryKind::robin))
  {
    const Formula term = read_robin_term(section, rules);
    robin_term = StateFormula(term, m);
    with_state = Formula::join({with_state, split_by_state(term).with_state});
  }
  std::vector<Formula> slopes;
  for (unsigned c = 0; c < m; ++c)
    slopes.push_back(with_state.derivative(state_variable(c)));
  properties = {Formula::join(slopes).is_constant(), !Formula::join(slopes).depends_on(Variable::t),
                is_dirichlet && with_state.size() == 0, with_state.is_affine_in_state()};
}

/// With an exact solution, it is 0 for that.
Formula BoundaryCondition::read_robin_term(Parameters &section, const FormulaRules &rules) const
{
  const Formula coefficient =
      in_components(section.formula("Coefficient", zeros(m),
                                    "The factor of u; it may use the components.", rules),
                    physics->variables());
  std::vector<Formula> terms(m, Formula::constant(0.));
  for (unsigned c = 0; c < m; ++c)
    if (kinds[c] == BoundaryKind::robin)
      terms[c] = coefficient[c] * Formula::variable(state_variable(c));
  const Formula term = Formula::join(terms);
  return from_exact ? term - term.of(typed) : term;
}

bool BoundaryCondition::has(const BoundaryKind kind) const
{
  return std::find(kinds.begin(), kinds.end(), kind) != kinds.end();
}

template <typename T>
const T *BoundaryCondition::values(const PointBatch<T> &at) const
{
  T *const result = room(std::get<std::vector<T>>(results), m * at.size);
  if (typed.depends_on(Variable::state))
    typed_at_state.evaluate(at, {{at.u, m}}, result);
  else
    std::copy_n(evaluate(typed, at, storage[0]), m * at.size, result);
  return result;
}

template <typename T>
void BoundaryCondition::write_states(const PointBatch<T> &at, T *outer, T *held) const
{
  const T *const data = has(BoundaryKind::dirichlet) ? values(at) : nullptr;
  for (unsigned c = 0, first = 0; c < m; ++c, first += at.size)
    std::copy_n((kinds[c] == BoundaryKind::dirichlet ? data : at.u) + first, at.size,
                outer + first);
  if (held != nullptr)
    std::copy_n(outer, m * at.size, held);
}

const Pack *BoundaryCondition::exact_flux(const PointBatch<Pack> &at, const Pack *inside) const
{
  const std::size_t field = std::size_t{m} * at.size;
  const Pack *const data = evaluate(value, at, storage[0]);
  PointBatch<Pack> exact = at.with(data, data + field);
  exact.x = inside;
  Pack *terms = room(storage[1], (dim + 2) * field);
  physics->viscous_terms(exact, exact.u, {terms, terms + 2 * field, terms + field});
  if (has(BoundaryKind::total_flux))
  {
    std::fill_n(terms + field, field, 0.);
    physics->convective_terms(exact, exact, terms + field);
    for (std::size_t i = 0; i < field; ++i)
      if (kinds[i / at.size] == BoundaryKind::total_flux)
        terms[i] = terms[field + i] - terms[i];
  }
  return terms;
}

template <typename T>
void BoundaryCondition::write_fluxes(const PointBatch<T> &at, const Pack *inside, T *convective,
                                     T *viscous) const
{
  const Pack *exact = nullptr;
  const T *data = nullptr;
  for (unsigned c = 0, first = 0; c < m; ++c, first += at.size)
  {
    const BoundaryKind kind = kinds[c];
    if (viscous != nullptr && (kind == BoundaryKind::total_flux || kind == BoundaryKind::outflow))
      std::fill_n(viscous + first, at.size, T(0.));
    T *const flux = kind == BoundaryKind::total_flux ? convective : viscous;
    if (kind == BoundaryKind::dirichlet || kind == BoundaryKind::outflow || flux == nullptr)
      continue;
    if (from_exact)
    {
      exact =
          exact != nullptr ? exact : exact_flux(at.template with<Pack>(nullptr, nullptr), inside);
      std::copy_n(exact + first, at.size, flux + first);
    }
    else
    {
      data = data != nullptr ? data : values(at);
      std::copy_n(data + first, at.size, flux + first);
    }
  }
  if (viscous == nullptr || !has(BoundaryKind::robin))
    return;
  T *const term = room(std::get<std::vector<T>>(results), m * at.size);
  robin_term.evaluate(at, {{at.u, m}}, term);
  for (unsigned i = 0; i < m * at.size; ++i)
    viscous[i] -= term[i];
}

void BoundaryCondition::states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const
{
  write_states(at, outer, held);
}

void BoundaryCondition::fluxes(const PointBatch<Pack> &at, const Pack *inside,
                               const Pack * /*held*/, Pack *convective, Pack *viscous) const
{
  write_fluxes(at, inside, convective, viscous);
}

void BoundaryCondition::states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const
{
  write_states(at, outer, held);
}

void BoundaryCondition::fluxes(const PointBatch<Dual> &at, const Pack *inside,
                               const Dual * /*held*/, Dual *convective, Dual *viscous) const
{
  write_fluxes(at, inside, convective, viscous);
}
} // namespace residua
