#include "operator/forcing.h"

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

std::string zeros(const unsigned components)
{
  std::string text = "0";
  for (unsigned c = 1; c < components; ++c)
    text += "; 0";
  return text;
}

Forcing::Forcing(Parameters equation, const Physics &physics_, const Formula &exact)
  : physics(&physics_)
  , dim(equation.dimension())
  , m(static_cast<unsigned>(physics_.components().size()))
{
  const std::optional<Formula> given = equation.formula_or(
      "manufactured", "Source", zeros(m),
      "The source of each component, or 'manufactured' to derive it from Exact solution.", {{m}});
  manufactured = !given;
  if (manufactured && !equation.is_set("Exact solution"))
    equation.reject("Source", "'manufactured' needs an 'Exact solution'.");
  formula = manufactured ? with_gradient(with_gradient(exact, dim), dim) : *given;
}

const Pack *Forcing::at(const PointBatch<Pack> &points) const
{
  return manufactured ? manufacture(points) : evaluate(formula, points, values);
}

/// f = div(F - R) - S for the exact solution, with one direction of the divergence a pass.
const Pack *Forcing::manufacture(const PointBatch<Pack> &points) const
{
  const std::size_t field = std::size_t{m} * points.size;
  const std::size_t jet = (dim + 1) * field;
  const Pack *exact = evaluate(formula, points, values);
  Dual *state = room(duals, 2 * jet);
  Dual *source = state + jet;
  Dual *flux = source + field;

  sums.assign(field, 0.);
  for (int d = 0; d < dim; ++d)
  {
    for (std::size_t i = 0; i < jet; ++i)
      state[i] = {exact[i], exact[(d + 1) * jet + i]};
    physics->volume_terms(points.with(state, state + field, d), flux, source);
    for (std::size_t i = 0; i < field; ++i)
      sums[i] -= flux[d * field + i].slope;
  }
  if (physics->traits().reactive)
    for (std::size_t i = 0; i < field; ++i)
      sums[i] -= source[i].value;
  return sums.data();
}
} // namespace residua
