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
    : k(this->coefficient(read_diffusivity(parameters, "1", Diffusion::required)))
  {
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    return diffusive_flux<dim>(at, k);
  }

private:
  residua::Coefficient k;
};
