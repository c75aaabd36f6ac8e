#pragma once

#include <residua/gas.h>

#include <sstream>

/// Compiles the formulas of a flow in `dim` dimensions.
class FlowVariables
{
public:
  FlowVariables(const int dimension, const residua::IdealGas &gas)
    : dim(dimension)
    , gamma(exactly(gas.gamma))
    , gas_constant(exactly(gas.gas_constant))
  {
  }

  static std::string exactly(const double number)
  {
    std::ostringstream text;
    text.precision(17);
    text << '(' << number << ')';
    return text.str();
  }

  std::vector<std::string> components() const { return names("rho_", "E"); }

  residua::Variables variables() const
  {
    const std::string momenta = each("rho*#", "; ");
    return {names("", "p"),
            residua::Formula::parse("rho; " + momenta + "; p/(" + gamma + "-1) + rho/2*(" +
                                        each("#^2", "+") + ")",
                                    names("", "p")),
            residua::Formula::parse("rho; " + each("rho_#/rho", "; ") + "; (" + gamma +
                                        "-1) * (E - (" + each("rho_#^2", "+") + ")/(2*rho))",
                                    components())};
  }

  /// The components with E + p in place of E.
  residua::Formula with_enthalpy() const
  {
    return residua::Formula::parse("rho; " + each("rho_#", "; ") + "; " + gamma + "*E - (" + gamma +
                                       "-1) * (" + each("rho_#^2", "+") + ")/(2*rho)",
                                   components());
  }

  /// Per mass, in the components.
  residua::Formula internal_energy() const
  {
    return residua::Formula::parse("p/(rho*(" + gamma + "-1))", names("", "p"))
        .of(variables().from_components);
  }

  /// What a wall's formulas may name: the variables and T. And those in the components.
  std::pair<std::vector<std::string>, residua::Formula> with_temperature() const
  {
    std::vector<std::string> all = names("", "p");
    const residua::Formula own = variables().from_components;
    const residua::Formula temperature =
        residua::Formula::parse("p/(rho*" + gas_constant + ")", all).of(own);
    all.emplace_back("T");
    return {all, residua::Formula::join({own, temperature})};
  }

  std::vector<residua::OutputField> output_fields() const
  {
    const auto of_variables = [&](const std::string &text)
    { return residua::Formula::parse(text, names("", "p")).of(variables().from_components); };
    std::vector<residua::OutputField> fields = {
        {"density", of_variables("rho")},
        {"velocity", of_variables(each("#", "; ") + std::string("; 0; 0").substr(0, 9 - 3 * dim))},
        {"pressure", of_variables("p")},
        {"temperature", of_variables("p/(rho*" + gas_constant + ")")},
        {"mach", of_variables("sqrt((" + each("#^2", "+") + ") * abs(rho/(" + gamma + "*p)))")},
        {"entropy", of_variables("p/abs(rho)^" + gamma)}};

    std::vector<std::string> state = components();
    std::string slopes;
    for (int d = 0; d < dim; ++d)
    {
      slopes += std::string("+rho_") + axes[d] + "^2";
      for (const std::string &name : components())
        state.push_back(name + '_' + axes[d]);
    }
    if (dim > 1)
      fields.push_back(
          {"vorticity",
           residua::Formula::parse(
               dim == 2 ? curl(0, 1) : curl(1, 2) + ";" + curl(2, 0) + ";" + curl(0, 1), state)});
    fields.push_back({"schlieren", residua::Formula::parse("sqrt(" + slopes + ")", state)});
    return fields;
  }

private:
  static constexpr std::array axes = {'x', 'y', 'z'};
  static constexpr std::array velocities = {'u', 'v', 'w'};

  std::vector<std::string> names(const std::string &prefix, const std::string &last) const
  {
    std::vector<std::string> all = {"rho"};
    for (int d = 0; d < dim; ++d)
      all.push_back(prefix + velocities[d]);
    all.push_back(last);
    return all;
  }

  /// The pattern once for each velocity, which takes the place of #.
  std::string each(std::string pattern, const std::string &separator) const
  {
    const std::size_t place = pattern.find('#');
    std::string text;
    for (int d = 0; d < dim; ++d)
    {
      pattern[place] = velocities[d];
      text += (d > 0 ? separator : "") + pattern;
    }
    return text;
  }

  /// dv_j/dx_i - dv_i/dx_j
  static std::string curl(const int i, const int j)
  {
    const auto slope = [](const int of, const int along)
    {
      const std::string momentum = std::string("rho_") + velocities[of];
      return "(" + momentum + '_' + axes[along] + " - " + momentum + "/rho*rho_" + axes[along] +
             ")/rho";
    };
    return slope(j, i) + " - " + slope(i, j);
  }

  int dim;
  std::string gamma;
  std::string gas_constant;
};
