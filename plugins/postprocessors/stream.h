#pragma once

#include "gas_state.h"

#include <cmath>
#include <numeric>

inline double dot(const residua::Coordinates &a, const residua::Coordinates &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
}

/// Of the `Output` section.
inline double read_reference_area(residua::Parameters &output)
{
  return output.positive("Reference area", 1.,
                         "Of the drag and lift coefficients; in 2D, a length.");
}

/// The free stream, to which coefficients refer. A gas at rest counts as moving along x at speed 1.
struct Stream
{
  Stream() = default;

  explicit Stream(const GasState &gas)
    : pressure(gas.p)
    , along(gas.v)
  {
    if (dot(along, along) <= 1e-20 * pressure / gas.rho)
      along = {1., 0., 0.};
    dynamic_pressure = 0.5 * gas.rho * dot(along, along);
    const double speed = std::sqrt(dot(along, along));
    for (double &entry : along)
      entry /= speed;
    if (const double in_plane = std::hypot(along[0], along[1]); in_plane > 0.)
      across = {-along[1] / in_plane, along[0] / in_plane, 0.};
  }

  double pressure = 0.;
  double dynamic_pressure = 0.;
  residua::Coordinates along = {};
  residua::Coordinates across = {0., 1., 0.};
};
