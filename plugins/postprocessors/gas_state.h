#pragma once

#include <residua/gas.h>
#include <residua/postprocessor.h>

/// The state of an IdealGas at a point. It comes from the components, since the equation may have
/// more of them, and variables of its own choice.
struct GasState
{
  /// Component c is components[c * stride].
  GasState(const residua::Solution &solution, const double gamma, const double *components,
           const std::size_t stride)
    : rho(components[0])
    , p((gamma - 1.) * components[(solution.dimension() + 1) * stride])
  {
    for (int d = 0; d < solution.dimension(); ++d)
    {
      v[d] = components[(d + 1) * stride] / rho;
      p -= 0.5 * (gamma - 1.) * rho * v[d] * v[d];
    }
  }

  double rho;
  residua::Coordinates v = {};
  double p;
};

/// Throws InputError unless the equation is an IdealGas. `user` names what needs one.
inline void demand_gas(const residua::Solution &solution, const residua::Location &where,
                       const std::string &user)
{
  if (dynamic_cast<const residua::IdealGas *>(&solution.physics()) == nullptr ||
      solution.components().size() < solution.dimension() + 2U)
    throw residua::InputError(where, "'" + user + "' needs a flow: euler or navier-stokes.");
}

inline double gamma_of(const residua::Solution &solution)
{
  return dynamic_cast<const residua::IdealGas &>(solution.physics()).gamma;
}

/// From the equation's variables at `count` points, as [variable][point].
inline std::vector<GasState> gas_states(const residua::Solution &solution,
                                        const residua::Formula &to_components,
                                        const double *variables, const std::size_t count)
{
  std::vector<double> components(variables, variables + solution.components().size() * count);
  if (to_components.size() > 0)
    to_components.evaluate({count, nullptr, 0., nullptr, nullptr, variables}, components.data());
  const double gamma = gamma_of(solution);
  std::vector<GasState> states;
  for (std::size_t i = 0; i < count; ++i)
    states.emplace_back(solution, gamma, &components[i], count);
  return states;
}

inline GasState ambient_gas(const residua::Solution &solution)
{
  return gas_states(solution, solution.physics().variables().to_components,
                    solution.ambient_state().data(), 1)[0];
}
