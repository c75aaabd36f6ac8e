#include <residua/equation.h>

/// Fisher's equation: du/dt - div(d grad u) = r u (1 - u).
template <int dim>
class MyPlugin : public residua::Equation<MyPlugin<dim>, dim, 1>
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : d(parameters.positive("Diffusivity", 1., "The diffusion coefficient."))
    , r(parameters.number("Growth rate", 1., "The logistic growth rate."))
  {
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    return d * at.grad_u;
  }

  template <typename Point>
  auto source(const Point &at) const
  {
    return r * at.u[0] * (1. - at.u[0]);
  }

private:
  double d, r;
};

RESIDUA_EQUATION(MyPlugin, "my-plugin", "Logistic growth with diffusion.")
