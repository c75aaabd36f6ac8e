#include <residua/time_scheme.h>

class ForwardEuler : public residua::TimeScheme
{
public:
  explicit ForwardEuler(residua::Parameters & /*parameters*/) {}

  residua::TimeMethod method(unsigned /*degree*/) const override
  {
    return residua::ExplicitMethod{{{{1., 0., 1.}}}};
  }
};

RESIDUA_PLUGIN(ForwardEuler, "forward-euler", "Explicit, of order 1.")
