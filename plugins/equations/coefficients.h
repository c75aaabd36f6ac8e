#pragma once

#include <residua/equation.h>

/// The values of the components that are constant; 1 for the others.
inline std::vector<double> constant_parts(const residua::Formula &formula)
{
  std::vector<double> values(formula.size(), 1.);
  for (unsigned i = 0; i < formula.size(); ++i)
    if (formula[i].is_constant())
      formula[i].evaluate({1}, &values[i]);
  return values;
}

enum class Diffusion
{
  required,
  optional
};

/// Those of two and three rows, of the symmetric part of a matrix. The diagonal is raised a little,
/// so that round-off does not make a singular one indefinite.
inline residua::Formula principal_minors(const unsigned dim)
{
  using residua::Formula;
  if (dim == 2)
    return Formula::parse("1.000001*a*d - (b + c)^2/4", {"a", "b", "c", "d"});
  return Formula::parse("a*b - r^2; a*c - q^2; b*c - p^2; a*b*c + 2*p*q*r - a*p^2 - b*q^2 - c*r^2",
                        {"a", "b", "c", "p", "q", "r"})
      .of(Formula::parse("1.000001*a; 1.000001*e; 1.000001*i; (f + h)/2; (c + g)/2; (b + d)/2",
                         {"a", "b", "c", "d", "e", "f", "g", "h", "i"}));
}

/// `Diffusivity`: a number, a diagonal matrix or a full one.
inline residua::Formula read_diffusivity(residua::Parameters &parameters,
                                         const std::string &fallback, const Diffusion diffusion)
{
  const auto dim = static_cast<unsigned>(parameters.dimension());
  residua::Formula formula = parameters.formula(
      "Diffusivity", fallback,
      "k: one formula, the diagonal of a matrix, or all its entries row by row. It may use u.",
      {{1, dim, dim * dim}, false, {"u"}});
  const std::vector<double> entries = constant_parts(formula);
  const unsigned to_next_diagonal = formula.size() > dim ? dim + 1 : 1;
  double least = 1.;
  for (std::size_t i = 0; i < entries.size(); i += to_next_diagonal)
    least = std::min(least, entries[i]);
  if (diffusion == Diffusion::required && least <= 0.)
    parameters.reject("Diffusivity", "it must be positive, or have a positive diagonal.");
  else if (least < 0.)
    parameters.reject("Diffusivity", "neither it nor its diagonal can be negative.");
  for (unsigned i = 0; i < formula.size(); i += to_next_diagonal)
    parameters.demand_not_negative("Diffusivity", "the diffusivity", formula[i]);
  if (formula.size() > dim)
    parameters.demand_not_negative("Diffusivity", "a minor of the diffusivity's symmetric part",
                                   principal_minors(dim).of(formula));
  return formula;
}

/// k grad u
template <int dim, typename Point>
auto diffusive_flux(const Point &at, const residua::Coefficient &k)
{
  const auto &gradient = at.grad_u[0];
  return residua::make_tensor<dim>(
      [&](const int i)
      {
        if (k.size <= dim)
          return at(k, k.size == 1 ? 0 : i) * gradient[i];
        return dot(residua::make_tensor<dim>([&](const int j) { return at(k, i * dim + j); }),
                   gradient);
      });
}

/// -k grad u, with three entries for ParaView.
inline residua::OutputField heat_flux(const residua::Formula &k, const unsigned dim)
{
  using residua::Formula;
  std::vector<Formula> flux(3, Formula::constant(0.));
  for (unsigned i = 0; i < dim; ++i)
    for (unsigned j = 0; j < dim; ++j)
      if (k.size() > dim || i == j)
        flux[i] = flux[i] - k[k.size() > dim ? i * dim + j : i % k.size()] *
                                Formula::variable(residua::state_variable(1 + j));
  return {"heat_flux", Formula::join(flux)};
}

inline residua::Formula read_velocity(residua::Parameters &parameters)
{
  const int dim = parameters.dimension();
  return parameters.formula("Velocity", std::string("0; 0; 0").substr(0, 3 * dim - 2),
                            "a: one formula a direction.", {{static_cast<unsigned>(dim)}});
}

/// The convective flux from the side that the mean of the normal velocities comes from.
template <typename T>
T upwind(const T &inner_speed, const T &inner, const T &outer_speed, const T &outer)
{
  return select(inner_speed + outer_speed > 0., inner_speed * inner, outer_speed * outer);
}
