#include "coefficients.h"

/// du/dt + div(a u - k grad u) + c u = f. The advective form has c - div a in place of c.
template <int dim>
class ConvectionDiffusion : public residua::Equation<ConvectionDiffusion<dim>, dim, 1>
{
public:
  static constexpr bool linear = true;
  static constexpr bool uses_position = false;
  static constexpr bool uses_time = false;

  explicit ConvectionDiffusion(residua::Parameters &parameters)
    : diffusivity(read_diffusivity(parameters, "1", Diffusion::optional))
  {
    const residua::Formula velocity = read_velocity(parameters);
    residua::Formula reaction = parameters.formula("Reaction", "0", "c, in the term c u.");
    if (parameters.choice("Form", {"conservative", "advective"},
                          "conservative: div(a u). advective: a . grad u.") == "advective")
    {
      parameters.demand_no_normal_jump("Velocity", velocity,
                                       "Form = advective cannot take that: smooth the jump.");
      for (int d = 0; d < dim; ++d)
        reaction = reaction - velocity[d].derivative(residua::coordinate(d));
      if (parameters.is_axisymmetric())
        reaction = reaction - velocity[1] * residua::Formula::parse("1/y");
    }
    k = this->coefficient(diffusivity);
    a = this->coefficient(velocity);
    c = this->coefficient(reaction);
    reacts = !reaction.is_zero();
  }

  residua::Physics::Traits traits() const override
  {
    residua::Physics::Traits terms = ConvectionDiffusion::Equation::traits();
    terms.viscous = !diffusivity.is_zero();
    terms.reactive = reacts;
    return terms;
  }

  std::vector<residua::OutputField> optional_fields() const override
  {
    return {heat_flux(diffusivity, dim)};
  }

  template <typename Point>
  auto flux(const Point &at) const
  {
    return at.u[0] * velocity_at(at);
  }

  template <typename Point>
  auto wave_speed(const Point &at) const
  {
    return abs(dot(velocity_at(at), at.normal));
  }

  template <typename Point>
  auto numerical_flux(const Point &inner, const Point &outer) const
  {
    return upwind(dot(velocity_at(inner), inner.normal), inner.u[0],
                  dot(velocity_at(outer), outer.normal), outer.u[0]);
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    return diffusive_flux<dim>(at, k);
  }

  template <typename Point>
  auto source(const Point &at) const
  {
    return -at(c) * at.u[0];
  }

private:
  template <typename Point>
  auto velocity_at(const Point &at) const
  {
    return residua::make_tensor<dim>([&](const int d) { return at(a, d); });
  }

  residua::Formula diffusivity;
  residua::Coefficient k;
  residua::Coefficient a;
  residua::Coefficient c;
  bool reacts = false;
};

RESIDUA_EQUATION(ConvectionDiffusion, "convection-diffusion",
                 "Transport with reaction: du/dt + div(a u - k grad u) + c u = f.")
