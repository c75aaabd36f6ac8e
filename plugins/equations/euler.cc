#include "flow.h"

template <int dim>
class Euler : public flow::Flow<Euler<dim>, dim>
{
public:
  static constexpr bool is_viscous = false;

  using flow::Flow<Euler, dim>::Flow;
};

RESIDUA_EQUATION(Euler, "euler", "Inviscid flow of an ideal gas.")
