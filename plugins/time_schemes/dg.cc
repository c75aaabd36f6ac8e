#include <residua/time_scheme.h>

class DiscontinuousGalerkin : public residua::TimeScheme
{
public:
  explicit DiscontinuousGalerkin(residua::Parameters &parameters_)
    : parameters(parameters_)
    , rule(parameters.option<Rule>(
          "Quadrature", {{"radau", residua::right_radau_rule}, {"gauss", residua::gauss_rule}},
          "The rule in time. The right Radau rule of Degree + 1 points gives Radau IIA."))
    , points(parameters.integer_or_auto("Quadrature points", 1, 20,
                                        "The points of that rule. auto: Degree + 1."))
  {
  }

  residua::TimeMethod method(const unsigned degree) const override
  {
    const unsigned count = points.value_or(degree + 1);
    if (count <= degree)
      parameters.reject("Quadrature points", "Degree " + std::to_string(degree) +
                                                 " needs at least " + std::to_string(degree + 1) +
                                                 " points.");
    return residua::GalerkinMethod{degree, false, rule(count)};
  }

private:
  using Rule = residua::LineRule (*)(unsigned);

  mutable residua::Parameters parameters;
  Rule rule;
  std::optional<int> points;
};

RESIDUA_PLUGIN(
    DiscontinuousGalerkin, "dg",
    "Discontinuous Galerkin in time: implicit, of order 2 Degree + 1 at the steps' ends.")
