#include <residua/time_scheme.h>

class BackwardEuler : public residua::TimeScheme
{
public:
  explicit BackwardEuler(residua::Parameters & /*parameters*/) {}

  residua::TimeMethod method(unsigned /*degree*/) const override
  {
    return residua::GalerkinMethod{0, false, residua::right_radau_rule(1)};
  }
};

RESIDUA_PLUGIN(BackwardEuler, "backward-euler", "Implicit, of order 1.")
