#include "problem/forcing.h"

#include "formula/terms.h"
#include "space/tensor_product.h"

namespace residua
{
Formula with_gradient(const Formula &formula, const int dimension)
{
  std::vector<Formula> parts = {formula};
  for (int d = 0; d < dimension; ++d)
    parts.push_back(formula.derivative(coordinate(d)));
  return Formula::join(parts);
}

Formula state_derivatives(const Formula &formula)
{
  std::vector<Formula> parts;
  for (unsigned c = 0; c < formula.size(); ++c)
    parts.push_back(formula.derivative(state_variable(c)));
  return Formula::join(parts);
}

std::string zeros(const unsigned components)
{
  std::string text = "0";
  for (unsigned c = 1; c < components; ++c)
    text += "; 0";
  return text;
}

Forcing::Forcing(Parameters equation, const Physics &physics_, const Formula &exact,
                 const Regime regime, const Formula &capacity)
  : physics(&physics_)
  , dim(equation.dimension())
  , m(static_cast<unsigned>(physics_.components().size()))
  , is_axisymmetric(equation.is_axisymmetric())
  , is_reactive(physics_.traits().reactive)
{
  const Variables variables = physics_.variables();
  const std::optional<Formula> given = equation.formula_or(
      "manufactured", "Source", zeros(m),
      "The source of each component, which may use the components, or "
      "'manufactured' to derive it from Exact solution.",
      {{m},
       false,
       variables.from_components.size() > 0 ? variables.names
                                            : with_derivative_names(variables.names, dim)});
  manufactured = !given;
  if (manufactured && !equation.is_set("Exact solution"))
    equation.reject("Source", "'manufactured' needs an 'Exact solution'.");
  formula = manufactured ? with_gradient(with_gradient(exact, dim), dim) : *given;
  if (manufactured && regime == Regime::unsteady && exact.size() > 0)
  {
    const Formula rate = exact.derivative(Variable::t);
    formula = Formula::join({formula, capacity.size() > 0 ? capacity.of(exact) * rate : rate});
  }

  uses_state = formula.depends_on(Variable::state);
  typed = manufactured ? exact : formula;
  if (!uses_state)
    return;
  of_state = variables.from_components.size() > 0 ? formula.of(variables.from_components) : formula;
  typed = formula = {};
  // Terms without the state can be integrated accurately, once for all states.
  if (const Terms terms = split_by_state(of_state); terms.without_state.depends_on_place())
  {
    typed = formula = terms.without_state;
    of_state = terms.with_state;
  }
  for (unsigned row = m; row < (dim + 1) * m; ++row)
    gradient_rows = of_state.depends_on_row(row) ? dim * m : gradient_rows;
  reaction = StateFormula(of_state, m + gradient_rows);
}

Forcing Forcing::beside(const Physics &terms) const
{
  Forcing other = *this;
  other.physics = &terms;
  other.original = this;
  return other;
}

Physics::Traits Forcing::traits() const
{
  Physics::Traits terms = physics->traits();
  terms.linear_diffusion = terms.linear_diffusion || terms.linear || !terms.viscous;
  if (uses_state)
  {
    terms.reactive = true;
    // Only then are there gradients.
    terms.viscous = terms.viscous || gradient_rows > 0;
    terms.linear = false;
    terms.uniform = terms.uniform && !of_state.depends_on_place();
    terms.autonomous = terms.autonomous && !of_state.depends_on(Variable::t);
  }
  return terms;
}

template <typename T>
void Forcing::volume_terms(const PointBatch<T> &at, T *flux, T *source) const
{
  physics->volume_terms(at, flux, is_reactive ? source : nullptr);
  if (!uses_state)
    return;
  T *const own = is_reactive ? room(std::get<std::vector<T>>(reactions), m * at.size) : source;
  reaction.evaluate(at, {{at.u, m}, {at.grad_u, gradient_rows}}, own);
  for (unsigned i = 0; is_reactive && i < m * at.size; ++i)
    source[i] += own[i];
}

template void Forcing::volume_terms(const PointBatch<Pack> &, Pack *, Pack *) const;
template void Forcing::volume_terms(const PointBatch<Dual> &, Dual *, Dual *) const;

const Pack *Forcing::at(const PointBatch<Pack> &points) const
{
  if (original != nullptr)
    return original->at(points);
  return manufactured ? manufacture(points) : evaluate(formula, points, values);
}

/// f = C du/dt + div(F - R) - S for the exact solution.
const Pack *Forcing::manufacture(const PointBatch<Pack> &points) const
{
  const std::size_t field = std::size_t{m} * points.size;
  const std::size_t rate = field * (dim + 1) * (dim + 1);
  const Pack *exact = evaluate(formula, points, values);
  if (formula.size() > m * (dim + 1) * (dim + 1))
    sums.assign(exact + rate, exact + rate + field);
  else
    sums.assign(field, 0.);
  add_strong_form(points, exact, sums.data());
  return sums.data();
}

/// One direction of the divergence a pass.
void Forcing::add_strong_form(const PointBatch<Pack> &points, const Pack *jets, Pack *result) const
{
  const std::size_t field = std::size_t{m} * points.size;
  const std::size_t jet = (dim + 1) * field;
  Dual *state = room(duals, 2 * jet);
  Dual *source = state + jet;
  Dual *flux = source + field;
  for (int d = 0; d < dim; ++d)
  {
    for (std::size_t i = 0; i < jet; ++i)
      state[i] = {jets[i], jets[(d + 1) * jet + i]};
    volume_terms(points.with(state, state + field, d), flux, source);
    for (std::size_t i = 0; i < field; ++i)
      result[i] -= flux[d * field + i].slope;
  }
  for (std::size_t i = 0; is_axisymmetric && i < field; ++i)
    result[i] -= flux[field + i].value / points.x[points.size + i % points.size];
  if (is_reactive || uses_state)
    for (std::size_t i = 0; i < field; ++i)
      result[i] -= source[i].value;
}
} // namespace residua
