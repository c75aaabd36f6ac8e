#include "coefficients.h"

#include <residua/entropy.h>

/// du/dt + u (u_x + u_y + u_z) - div(k grad u) = f
template <int dim>
class Burgers : public residua::Equation<Burgers<dim>, dim, 1>,
                public residua::Entropy<Burgers<dim>, dim, 1>
{
public:
  static constexpr bool uses_position = false;
  static constexpr bool uses_time = false;

  explicit Burgers(residua::Parameters &parameters)
    : diffusivity(read_diffusivity(parameters, "0", Diffusion::optional))
    , k(this->coefficient(diffusivity))
  {
  }

  residua::Physics::Traits traits() const override
  {
    residua::Physics::Traits terms = Burgers::Equation::traits();
    terms.viscous = !diffusivity.is_zero();
    terms.forms_shocks = true;
    terms.linear_diffusion = !diffusivity.depends_on(residua::Variable::state);
    return terms;
  }

  template <typename Point>
  auto flux(const Point &at) const
  {
    return 0.5 * at.u[0] * at.u[0] * diagonal;
  }

  template <typename Point>
  auto wave_speed(const Point &at) const
  {
    return abs(at.u[0] * dot(at.normal, diagonal));
  }

  bool normal_velocities(const residua::PointBatch<residua::Pack> &at,
                         residua::Pack *velocity) const override
  {
    for (unsigned q = 0; q < at.size; ++q)
      velocity[q] = at.u[q] * dot(residua::load<dim>(at.normal + q, at.size), diagonal);
    return true;
  }

  /// Godunov's: upwinded by the mean velocity, but 0 in a rarefaction through u = 0.
  template <typename Point>
  auto numerical_flux(const Point &inner, const Point &outer) const
  {
    using T = typename Point::Number;
    const residua::Pack slant = dot(inner.normal, diagonal);
    const T rightwards = max(select(slant > 0., inner.u[0], outer.u[0]), T(0.));
    const T leftwards = min(select(slant > 0., outer.u[0], inner.u[0]), T(0.));
    return 0.5 * slant * max(rightwards * rightwards, leftwards * leftwards);
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    return diffusive_flux<dim>(at, k);
  }

  // The entropy is u^2 / 2.
  template <typename State>
  State entropy_variables(const State &u) const
  {
    return u;
  }

  template <typename State>
  State state_of(const State &w) const
  {
    return w;
  }

  template <typename State>
  State two_point_flux(const State &a, const State &b,
                       const residua::Tensor<residua::Pack, dim> &vector) const
  {
    return {{1. / 6. * (a[0] * a[0] + a[0] * b[0] + b[0] * b[0]) * dot(vector, diagonal)}};
  }

private:
  const residua::Tensor<double, dim> diagonal =
      residua::make_tensor<dim>([](int /*d*/) { return 1.; });
  residua::Formula diffusivity;
  residua::Coefficient k;
};

RESIDUA_EQUATION(Burgers, "burgers", "du/dt + u (u_x + u_y + u_z) - div(k grad u) = f.")
