#pragma once

#include "flow_boundaries.h"

namespace flow
{
/// A given mass crosses the boundary in a unit of time, spread as a profile says. The flux is that
/// of the outer state itself, so that this holds exactly on any mesh.
template <typename Derived, int dim>
class MassFlowBoundary : public GasBoundary<Derived, dim>
{
public:
  MassFlowBoundary(const IdealGas &gas, const Formula &mass_flow, const Formula &profile_)
    : GasBoundary<Derived, dim>(gas)
    , shape(profile_)
    , unscaled_flux(this->coefficient(mass_flow * shape))
  {
  }

  Formula profile() const final { return shape; }
  void set_profile_integral(const double integral) final { scale = 1. / integral; }

  template <typename At>
  auto outer_state(const At &at) const
  {
    return static_cast<const Derived &>(*this).outside(at).conserved();
  }

  template <typename At>
  auto imposed_flux(const At &at) const
  {
    return static_cast<const Derived &>(*this).outside(at).flux(at.normal);
  }

protected:
  /// Per area.
  template <typename At>
  auto mass_flux(const At &at) const
  {
    return scale * at(unscaled_flux);
  }

private:
  Formula shape;
  Coefficient unscaled_flux;
  double scale = 1.;
};

/// The gas enters with a total temperature, along a direction.
template <int dim>
class MassFlowInlet : public MassFlowBoundary<MassFlowInlet<dim>, dim>
{
public:
  MassFlowInlet(const IdealGas &gas, const Formula &mass_flow, const Formula &profile,
                const Formula &temperature, const Formula &direction_)
    : MassFlowBoundary<MassFlowInlet, dim>(gas, mass_flow, profile)
    , total_temperature(this->positive("Total temperature", "total temperature", temperature))
    , direction(this->coefficient(direction_))
  {
  }

  /// The outgoing wave gives p = p_in + rho c (v_in - v).n. With the total enthalpy h,
  ///   g p speed = (h - speed^2 / 2) mass flux,     g = gamma / (gamma - 1).
  template <typename At>
  auto outside(const At &at) const
  {
    using T = typename At::Number;
    const double g = this->gamma / (this->gamma - 1.);
    const Gas<T, dim> in = this->inner(at);
    auto along = this->vector(at, direction);
    along = T(1.) / sqrt(dot(along, along)) * along;
    const T cosine = -dot(along, at.normal);
    const T flux = this->mass_flux(at) / cosine;
    const T impedance = in.rho * in.sound();
    const T at_rest = in.p + impedance * dot(in.v, at.normal);
    const T enthalpy = g * this->gas_constant * at(total_temperature);
    const T a = g * impedance * cosine + 0.5 * flux;
    const T b = g * at_rest;
    const T root = (sqrt(b * b + 4. * a * enthalpy * flux) - b) / (2. * a);
    // No subsonic state carries more; the pressure then follows from the mass flux.
    const T sonic = sqrt(2. * (this->gamma - 1.) / (this->gamma + 1.) * enthalpy);
    const T speed = min(root, sonic);
    const T heat = (enthalpy - 0.5 * speed * speed) / g;
    const T p = select(root < sonic, at_rest + impedance * cosine * speed, flux * heat / sonic);
    return Gas<T, dim>(p / heat, speed * along, p, this->gamma);
  }

  /// The velocity and the temperature. A penalty on the density would add to the mass flow.
  template <typename At>
  auto held_state(const At &at, const typename At::State &outer) const
  {
    return at.u[0] / outer[0] * outer;
  }

private:
  Coefficient total_temperature;
  Coefficient direction;
};

/// The gas leaves with its own entropy, at the pressure that the mass flux takes.
template <int dim>
class MassFlowOutlet : public StressFree<MassFlowBoundary<MassFlowOutlet<dim>, dim>>
{
public:
  using StressFree<MassFlowBoundary<MassFlowOutlet, dim>>::StressFree;

  /// Along the outgoing wave, v.n + 2 c / (gamma - 1) and the entropy are kept. The mass flux rises
  /// with the speed, ever more slowly, until that is sonic; so Newton's method from 0 is safe.
  template <typename At>
  auto outside(const At &at) const
  {
    using T = typename At::Number;
    const double g = 0.5 * (this->gamma - 1.);
    const Gas<T, dim> in = this->inner(at);
    const T own_speed = dot(in.v, at.normal);
    const T at_rest = in.sound() + g * own_speed;
    const T fastest = 0.999 * at_rest / (1. + g);
    const auto density = [&](const T &speed)
    { return in.rho * pow((at_rest - g * speed) / in.sound(), 1. / g); };
    T speed = 0.;
    for (int step = 0; step < 10; ++step)
      speed = min(speed + (this->mass_flux(at) / density(speed) - speed) /
                              (1. - speed / (at_rest - g * speed)),
                  fastest);
    const T rho = density(speed);
    return Gas<T, dim>(rho, in.v + (speed - own_speed) * at.normal,
                       in.p * pow(rho / in.rho, this->gamma), this->gamma);
  }

  /// What a choked outlet cannot carry is drawn all the same. The run then fails, in place of
  /// ending with another mass flow.
  template <typename At>
  auto imposed_flux(const At &at) const
  {
    const auto gas = outside(at);
    const auto flux = gas.flux(at.normal);
    // Gas that is still slow, as after a start from rest, has yet to show what it carries.
    const auto in = this->inner(at);
    const auto share = min(max(5. * (dot(in.v, at.normal) / in.sound() - 0.7), 0.), 1.);
    const auto lack = share * (this->mass_flux(at) - flux[0]);
    return flux + (lack / gas.rho) * gas.conserved();
  }
};
} // namespace flow
