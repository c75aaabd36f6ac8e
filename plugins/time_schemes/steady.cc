#include <residua/time_scheme.h>

class Steady : public residua::TimeScheme
{
public:
  explicit Steady(residua::Parameters & /*parameters*/) {}

  residua::TimeMethod method(unsigned /*degree*/) const override { return residua::SteadyMethod(); }
};

RESIDUA_PLUGIN(Steady, "steady", "Solves for the state that does not change.")
