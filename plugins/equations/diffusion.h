#pragma once

#include "coefficients.h"

/// du/dt - div(k grad u) = f
template <int dim>
class PureDiffusion : public residua::Equation<PureDiffusion<dim>, dim, 1>
{
public:
  static constexpr bool linear = true;
  static constexpr bool uses_position = false;
  static constexpr bool uses_time = false;

  explicit PureDiffusion(residua::Parameters &parameters)
    : diffusivity(read_diffusivity(parameters, "1", Diffusion::required))
    , k(this->coefficient(diffusivity))
  {
  }

  std::vector<residua::OutputField> optional_fields() const override
  {
    return {heat_flux(diffusivity, dim)};
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    return diffusive_flux<dim>(at, k);
  }

private:
  residua::Formula diffusivity;
  residua::Coefficient k;
};
