#include <residua/time_scheme.h>

class CrankNicolson : public residua::TimeScheme
{
public:
  explicit CrankNicolson(residua::Parameters & /*parameters*/) {}

  residua::TimeMethod method(unsigned /*degree*/) const override
  {
    return residua::GalerkinMethod{0, true, residua::lobatto_rule(2)};
  }
};

RESIDUA_PLUGIN(CrankNicolson, "crank-nicolson", "The trapezoidal rule: implicit, of order 2.")
