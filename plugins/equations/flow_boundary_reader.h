#pragma once

#include "flow_variables.h"
#include "mass_flow_boundaries.h"

namespace flow
{
/// Reads one `Boundary` section of a flow.
template <int dim>
class BoundaryReader
{
public:
  BoundaryReader(Parameters &section_, const IdealGas &gas_, Formula exact_, Formula free_stream_)
    : section(section_)
    , gas(gas_)
    , exact(std::move(exact_))
    , free_stream(std::move(free_stream_))
  {
  }

  template <bool viscous>
  std::unique_ptr<Boundary> read()
  {
    const std::string type =
        section.choice("Type",
                       {"dirichlet", "far-field", "inflow", "outflow", "slip-wall",
                        "adiabatic-wall", "isothermal-wall", "heated-wall"},
                       "The first four have the state Value outside: dirichlet imposes all of it, "
                       "and the others its incoming waves.");
    const std::optional<Formula> typed =
        section.formula_or("exact", "Value", "",
                           "The state rho; u; v; w; p, or 'exact'. The default is the free stream.",
                           {{dim + 2}, true});
    if (!typed && exact.size() == 0)
      section.reject("Value", "'exact' needs an 'Exact solution' in the Equation section.");
    value = typed.value_or(exact);

    using Kind = typename OpenBoundary<dim>::Kind;
    if (type == "dirichlet" || type == "far-field")
      return open(type == "dirichlet" ? Kind::imposed : Kind::far_field);
    if (type == "inflow")
      return inflow();
    if (type == "outflow")
      return outflow();
    if (type != "slip-wall")
    {
      const Formula velocity = wall_velocity();
      const PositiveDatum temperature =
          type == "isothermal-wall" ? wall_temperature() : PositiveDatum();
      const Formula heat = type == "heated-wall" ? wall_heat_flux(viscous) : Formula::constant(0.);
      if constexpr (viscous)
        return std::make_unique<NoSlipWall<dim>>(gas, velocity, temperature, heat);
    }
    return std::make_unique<SlipWall<dim>>(gas);
  }

private:
  Formula optional(const std::string &key, const std::string &doc, const unsigned size = 1)
  {
    Formula formula = section.formula(key, "", doc, {{size}, true});
    if (formula.size() > 0 && value.size() > 0)
      section.reject(key, "give either this or 'Value', not both.");
    return formula;
  }

  std::unique_ptr<Boundary> open(const typename OpenBoundary<dim>::Kind kind)
  {
    if (const Formula &state = value.size() > 0 ? value : free_stream; state.size() > 0)
    {
      auto boundary = std::make_unique<OpenBoundary<dim>>(gas, kind, state);
      if (kind == OpenBoundary<dim>::Kind::far_field)
        if (const std::optional<LiftVortex> vortex = LiftVortex::read(section, gas, state))
          boundary->add_vortex(*vortex);
      return boundary;
    }
    section.reject("Value", "this boundary needs a state. Give 'Value', or 'Mach number' or 'Free "
                            "stream' in the Equation section.");
    return std::make_unique<SlipWall<dim>>(gas);
  }

  std::unique_ptr<Boundary> inflow()
  {
    const Formula pressure = optional("Total pressure", "Of a reservoir, in place of Value.");
    const Formula temperature = optional("Total temperature", "Of that reservoir.");
    const Formula direction =
        section.formula("Direction", std::string("-nx; -ny; -nz").substr(0, 5 * dim - 2),
                        "Of the flow from that reservoir.", {{dim}, true});
    if (const auto [mass_flow, profile] = read_mass_flow("Total pressure"); mass_flow.size() > 0)
    {
      if (temperature.size() > 0 && !direction.is_zero())
        return std::make_unique<MassFlowInlet<dim>>(gas, mass_flow, profile, temperature,
                                                    direction);
      section.reject("Mass flow", "it needs a 'Total temperature'.");
    }
    else if (pressure.size() != temperature.size())
      section.reject(pressure.size() > 0 ? "Total pressure" : "Total temperature",
                     "a reservoir needs both 'Total pressure' and 'Total temperature'.");
    if (direction.is_zero())
      section.reject("Direction", "it cannot be 0.");
    if (pressure.size() == 0 || temperature.size() == 0)
      return open(OpenBoundary<dim>::Kind::inflow);
    return std::make_unique<Inlet<dim>>(gas, pressure, temperature, direction);
  }

  std::unique_ptr<Boundary> outflow()
  {
    const Formula pressure = optional("Pressure", "Held where the flow is subsonic, in place of "
                                                  "Value. With no state at all, nothing is held.");
    if (const auto [mass_flow, profile] = read_mass_flow("Pressure"); mass_flow.size() > 0)
      return std::make_unique<MassFlowOutlet<dim>>(gas, mass_flow, profile);
    if (pressure.size() == 0 && (value.size() > 0 || free_stream.size() > 0))
      return open(OpenBoundary<dim>::Kind::outflow);
    return std::make_unique<Outlet<dim>>(gas, pressure);
  }

  /// It is empty if there is none; and its profile.
  std::pair<Formula, Formula> read_mass_flow(const std::string &rival)
  {
    const Formula total = optional(
        "Mass flow", "Through the whole boundary in a unit of time, in place of " + rival + ".");
    const Formula profile = section.formula(
        "Profile", "1", "The shape of that mass flux across the boundary; its size plays no part.",
        {{1}, true});
    if (total.size() > 0 && section.is_set(rival))
      section.reject("Mass flow", "give either this or '" + rival + "', not both.");
    else if (total.depends_on_place() || total.depends_on_normal())
      section.reject("Mass flow", "it is a total, and can depend only on t. 'Profile' spreads it.");
    else if (total.size() == 0 && !(profile - Formula::constant(1.)).is_zero())
      section.reject("Profile", "it needs a 'Mass flow'.");
    else if (profile.depends_on(Variable::t))
      section.reject("Profile", "it cannot depend on t.");
    if (total.size() > 0)
      section.demand_not_negative("Mass flow", "the mass flux", total * profile);
    return {total, profile};
  }

  Formula wall_heat_flux(const bool conducts)
  {
    const auto [names, values] = FlowVariables(dim, gas).with_temperature();
    const Formula given =
        section.formula("Heat flux", "", "Into the gas, per area. It may use the variables and T.",
                        {{1}, true, names});
    if (!conducts)
      section.reject("Type",
                     "an inviscid gas conducts no heat. Use navier-stokes, or 'Heat source'.");
    else if (given.size() == 0)
      section.reject("Heat flux", "a heated wall needs one.");
    return given.size() > 0 ? given.of(values) : Formula::constant(0.);
  }

  Formula wall_velocity()
  {
    const Formula given = optional(
        "Velocity",
        "Of the wall; only the part along it counts. The default is that of Value, or 0.", dim);
    std::vector<Formula> parts(dim, Formula::parse("0"));
    for (int d = 0; d < dim && value.size() > 0; ++d)
      parts[d] = value[d + 1];
    return given.size() > 0 ? given : Formula::join(parts);
  }

  PositiveDatum wall_temperature()
  {
    const Formula given = optional(
        "Temperature", "Of the wall. The default is that of Value, or of the free stream.");
    const Formula &state = value.size() > 0 ? value : free_stream;
    if (given.size() > 0 || state.size() == 0)
    {
      if (given.size() == 0)
        section.reject("Temperature", "an isothermal wall needs one.");
      return {"Temperature", "temperature", given};
    }
    return {
        "Value", "temperature",
        Formula::parse("p / (rho * " + FlowVariables::exactly(gas.gas_constant) + ")", {"rho", "p"})
            .of(Formula::join({state[0], state[dim + 1]}))};
  }

  Parameters &section;
  const IdealGas &gas;
  Formula exact;
  Formula free_stream;
  Formula value;
};
} // namespace flow
