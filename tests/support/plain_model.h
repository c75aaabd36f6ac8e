#pragma once

#include "scenarios.h"

#include <cmath>

namespace residua
{
/// The terms and the data of a scenario in plain numbers, written apart from the equations and
/// the formulas that the solver gets. Components and directions that do not exist do not count.
class PlainModel
{
public:
  using State = std::array<double, 2>;
  using Flux = std::array<Coordinates, 2>;

  explicit PlainModel(const Scenario &scenario_)
    : scenario(scenario_)
  {
  }

  static double dot(const Coordinates &a, const Coordinates &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  Flux flux(const State &u, const Coordinates &x) const
  {
    Flux f = {};
    for (int d = 0; convects() && d < 3; ++d)
    {
      f[0][d] = wind[d] * (u[0] * u[0] / 2 + coupling(x) * u[1]);
      f[1][d] = wind[d] * u[0] * u[1];
    }
    return f;
  }

  double wave_speed(const State &u, const Coordinates &x, const Coordinates &normal) const
  {
    return convects()
               ? std::abs(dot(wind, normal)) * std::sqrt(coupling(x) + u[0] * u[0] + u[1] * u[1])
               : 0.;
  }

  bool is_viscous() const { return scenario.model != Model::convective; }

  Flux viscous_flux(const State &u, const Flux &grad, const Coordinates &x) const
  {
    const int dim = scenario.space.dimension;
    Flux r = {};
    for (int i = 0; is_viscous() && i < dim; ++i)
      if (scenario.model == Model::nonlinear)
      {
        r[0][i] = coupling(x) * (1 + u[1] * u[1]) * grad[0][i] + 0.3 * u[0] * grad[1][i];
        r[1][i] = (2 + u[0] * u[0]) * grad[1][i] + 0.2 * x[0] * u[1] * grad[0][(i + 1) % dim];
      }
      else
        for (int j = 0; j < dim; ++j)
          r[0][i] += diffusivity(i, j, x) * grad[0][j];
    return r;
  }

  State source(const State &u, const Flux &grad, const Coordinates &x) const
  {
    State sum = {std::cos(s(x) + Scenario::time), std::cos(s(x) + Scenario::time + 1)};
    if (scenario.model == Model::nonlinear)
    {
      sum[0] -= u[0] * (1 + u[1] * u[1]) + dot(wind, grad[1]);
      sum[1] += 0.1 * coupling(x) * dot(grad[0], grad[0]) - u[1];
    }
    return sum;
  }

  static double boundary_value(const unsigned c, const Coordinates &x, const Coordinates &normal)
  {
    return std::sin(s(x) - Scenario::time + c) + normal[0] / 2;
  }

  double robin_coefficient(const unsigned c, const Coordinates &x) const
  {
    return 1 + c + (scenario.has_constant_coefficients() ? 0. : s(x) * s(x));
  }

private:
  static constexpr Coordinates wind = {1., -0.5, 0.25};

  static double s(const Coordinates &x) { return dot(x, {1, 2, 3}); }
  static double wave(const Coordinates &x) { return 2 + std::sin(3 * s(x) + Scenario::time); }

  bool convects() const { return scenario.space.components == 2; }
  double coupling(const Coordinates &x) const { return is_viscous() ? wave(x) : 1.; }

  double diffusivity(const int i, const int j, const Coordinates &x) const
  {
    const bool is_constant = scenario.has_constant_coefficients();
    if (scenario.model == Model::constant_tensor || scenario.model == Model::variable_tensor)
      return (i == j ? 2 : 0) +
             0.3 * std::sin(i * scenario.space.dimension + j + (is_constant ? 1. : s(x)));
    if (i != j)
      return 0.;
    return is_constant ? 1.5 : wave(x);
  }

  Scenario scenario;
};
} // namespace residua
