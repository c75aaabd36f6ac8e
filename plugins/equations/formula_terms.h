#pragma once

#include "names.h"

#include <residua/physics.h>

/// The fluxes that the user has typed, as formulas in the components and then their derivatives.
/// Lists of fluxes run as [direction][component].
class FormulaTerms
{
  using Formula = residua::Formula;

public:
  explicit FormulaTerms(residua::Parameters &parameters)
    : dim(static_cast<unsigned>(parameters.dimension()))
    , names(read_components(parameters))
    , m(static_cast<unsigned>(names.size()))
  {
    const std::vector<std::string> state =
        residua::with_derivative_names(names, parameters.dimension());
    std::vector<Formula> fluxes;
    std::vector<Formula> viscous_fluxes;
    for (unsigned d = 0; d < dim; ++d)
    {
      const std::string axis = {' ', "xyz"[d]};
      const std::string along = " along" + axis + ", in du/dt + div(F - R) = Source. 0 by default.";
      const auto read = [&](const std::string &key, const std::string &symbol)
      {
        const Formula given = parameters.formula(
            key + axis, "", ("Of each component: " + symbol).append(along), {{m}, false, state});
        return given.size() > 0 ? given : zeros(m);
      };
      fluxes.push_back(read("Flux", "F"));
      viscous_fluxes.push_back(read("Viscous flux", "R"));
    }

    // What the gradient adds to F is diffusion, whichever key holds it.
    const Formula flat = Formula::join({rows(0, m), zeros(dim * m)});
    const Formula typed = Formula::join(fluxes);
    convective = typed.of(flat);
    viscous = Formula::join(viscous_fluxes);
    for (unsigned row = m; row < state.size(); ++row)
      if (typed.depends_on_row(row))
      {
        viscous = viscous - (typed - convective);
        break;
      }

    const std::optional<Formula> given = parameters.formula_or(
        "auto", "Wave speed", "auto",
        "The largest speed along the normal nx, ny, nz. auto: a bound from the derivatives of F.",
        {{1}, true, state});
    speed = given ? Formula::parse("abs(a)", {"a"}).of(given->of(flat)) : speed_bound();
    for (unsigned row = 0; row < dim * m; ++row)
      if (const Formula own = viscous[row].derivative(residua::state_variable(m + row));
          !own.is_zero())
        parameters.demand_not_negative(
            std::string(viscous_fluxes[row / m].is_zero() ? "Flux " : "Viscous flux ") +
                "xyz"[row / m],
            "the diffusivity of " + names[row % m], own);
  }

  /// The state's variables in that range.
  static Formula rows(const unsigned first, const unsigned count)
  {
    std::vector<Formula> parts;
    for (unsigned row = first; row < first + count; ++row)
      parts.push_back(Formula::variable(residua::state_variable(row)));
    return Formula::join(parts);
  }

  /// flux . n
  Formula along_normal(const Formula &flux) const
  {
    Formula sum = zeros(m);
    for (unsigned d = 0; d < dim; ++d)
      sum = sum + normal(d) * rows(d * m, m).of(flux);
    return sum;
  }

  /// K (jump (x) n), with K = dR / d grad u.
  Formula flux_of_jump(const Formula &jump) const
  {
    std::vector<Formula> gradient;
    for (unsigned d = 0; d < dim; ++d)
      gradient.push_back(normal(d) * jump);
    return viscous.derivative_along(Formula::join(gradient), m);
  }

  /// n . K_cc n of each component.
  Formula diffusivities() const
  {
    std::vector<Formula> parts;
    for (unsigned c = 0; c < m; ++c)
      parts.push_back(along_normal(
          flux_of_jump(Formula::join({zeros(c), Formula::constant(1.), zeros(m - 1 - c)})))[c]);
    return Formula::join(parts);
  }

  const unsigned dim;
  const std::vector<std::string> names;
  const unsigned m;
  Formula convective;
  Formula viscous;
  Formula speed;

private:
  static std::vector<std::string> read_components(residua::Parameters &parameters)
  {
    constexpr std::size_t most_components = 32;
    std::vector<std::string> all = read_names(parameters, "Components", "u");
    if (all.size() > most_components)
      parameters.fail(parameters.location("Components"), "'Components' can have at most 32 names.");
    const std::vector<std::string> state =
        residua::with_derivative_names(all, parameters.dimension());
    for (const std::string &name : all)
      if (is_taken(parameters, name))
        parameters.reject("Components",
                          "'" + name + "' is already a variable or one of the Definitions.");
      else if (std::count(state.begin() + all.size(), state.end(), name) > 0)
        parameters.reject("Components", "'" + name + "' is also the name of a derivative.");
    return all;
  }

  static bool is_taken(const residua::Parameters &parameters, const std::string &name)
  {
    if (name == "y" || name == "z" || name == "nx" || name == "ny" || name == "nz")
      return true;
    try
    {
      parameters.formula_in(name);
      return true;
    }
    catch (const residua::InputError &)
    {
      return false;
    }
  }

  static Formula zeros(const unsigned count)
  {
    return Formula::join(std::vector<Formula>(count, Formula::constant(0.)));
  }

  static Formula normal(const unsigned direction)
  {
    using residua::Variable;
    return Formula::variable(std::array{Variable::nx, Variable::ny, Variable::nz}.at(direction));
  }

  /// The root of the 1-norm of A^2, for A = d(F . n) / du. It is exact for one component, and
  /// unlike the norm of A itself it finds the speed of waves in a medium at rest.
  Formula speed_bound() const
  {
    const Formula flux = along_normal(convective);
    const Formula size = Formula::parse("abs(a)", {"a"});
    if (m == 1)
      return size.of(flux.derivative(residua::state_variable(0)));
    Formula largest = Formula::constant(0.);
    for (unsigned j = 0; j < m; ++j)
    {
      const Formula column = flux.derivative_along(flux.derivative(residua::state_variable(j)));
      Formula sum = Formula::constant(0.);
      for (unsigned i = 0; i < m; ++i)
        sum = sum + size.of(column[i]);
      largest = Formula::parse("max(a, b)", {"a", "b"}).of(Formula::join({largest, sum}));
    }
    return Formula::parse("sqrt(a)", {"a"}).of(largest);
  }
};
