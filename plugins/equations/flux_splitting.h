#pragma once

#include <residua/gas.h>

namespace flow
{
using namespace residua;

/// The part of a gas's flux that moves along the normal, by van Leer's splitting as Hänel, Schwane
/// and Seider changed it (1987): mass carries its total enthalpy, so a steady shock keeps that.
template <typename T, int dim>
Tensor<T, dim + 2> forward_flux(const Gas<T, dim> &gas, const Tensor<Pack, dim> &normal)
{
  const T sound = gas.sound();
  const T speed = dot(gas.v, normal);
  const T mach = min(max(speed / sound, T(-1.)), T(1.));
  const T share = 0.25 * (mach + 1.) * (mach + 1.);
  const T mass = gas.rho * (share * sound + max(speed - sound, T(0.)));
  return gas_vector<T, dim>(mass, mass * gas.v + share * (2. - mach) * gas.p * normal,
                            mass * gas.enthalpy());
}

template <int dim, typename T>
[[gnu::flatten]] void split_fluxes(const PointBatch<T> inner, const PointBatch<T> outer,
                                   const double gamma, T *flux)
{
  const unsigned size = inner.size;
  for (unsigned q = 0; q < size; ++q)
  {
    const Tensor<Pack, dim> normal = load<dim>(inner.normal + q, size);
    store(forward_flux(Gas<T, dim>(load<dim + 2>(inner.u + q, size), gamma), normal) -
              forward_flux(Gas<T, dim>(load<dim + 2>(outer.u + q, size), gamma), -normal),
          flux + q, size);
  }
}
} // namespace flow
