#pragma once

#include "lift_vortex.h"

#include <residua/boundary.h>

namespace flow
{
using namespace residua;

template <typename Derived, int dim>
class GasBoundary : public BoundaryType<Derived, dim, dim + 2>
{
public:
  explicit GasBoundary(const IdealGas &gas)
    : gamma(gas.gamma)
    , gas_constant(gas.gas_constant)
  {
  }

  std::vector<PositiveDatum> positive_data() const final { return data; }

protected:
  Coefficient positive(const std::string &key, const std::string &name, const Formula &formula)
  {
    data.push_back({key, name, formula});
    return this->coefficient(formula);
  }

  template <typename At>
  Gas<typename At::Number, dim> inner(const At &at) const
  {
    return {at.u, gamma};
  }

  template <typename At>
  static auto mirrored(const At &at)
  {
    const auto momentum = momentum_of(at.u);
    return gas_vector(at.u[0], momentum - 2. * dot(momentum, at.normal) * at.normal, at.u[dim + 1]);
  }

  template <typename At>
  static auto vector(const At &at, const Coefficient &coefficient, const int first = 0)
  {
    return make_tensor<dim>([&](const int d) { return at(coefficient, first + d); });
  }

  double gamma;
  double gas_constant;
  std::vector<PositiveDatum> data;
};

/// A state outside. With `imposed` it enters H whole; otherwise only its incoming waves do.
template <int dim>
class OpenBoundary : public GasBoundary<OpenBoundary<dim>, dim>
{
public:
  enum class Kind
  {
    imposed,
    inflow,
    outflow,
    far_field
  };

  OpenBoundary(const IdealGas &gas, const Kind kind_, const Formula &state_)
    : GasBoundary<OpenBoundary, dim>(gas)
    , kind(kind_)
    , state(state_)
    , given(this->coefficient(state))
  {
    this->data = {{"Value", "density", state[0]}, {"Value", "pressure", state[dim + 1]}};
  }

  Formula ambient_state() const override { return kind != Kind::outflow ? state : Formula(); }

  void add_vortex(const LiftVortex &of_body) { vortex = of_body; }
  std::string body_key() const override { return vortex ? LiftVortex::key : ""; }
  std::vector<std::string> body() const override { return vortex->body; }
  void see_body(const std::array<double, 3> &centre, const std::vector<double> &fluxes) override
  {
    vortex->set({centre[0], centre[1]}, {fluxes[1], fluxes[2]});
  }

  template <typename At>
  auto outer_state(const At &at) const
  {
    using T = typename At::Number;
    const Gas<T, dim> out = outside(at);
    if (kind == Kind::imposed)
      return out.conserved();

    // The Riemann problem is linearised between the two states.
    const Gas<T, dim> in = this->inner(at);
    const T rho = 0.5 * (in.rho + out.rho);
    const T sound = 0.5 * (in.sound() + out.sound());
    const T speed = 0.5 * dot(in.v + out.v, at.normal);
    const T velocity_jump = dot(out.v - in.v, at.normal);
    const auto if_incoming = [](const T &lambda, const T &wave)
    { return select(lambda < 0., wave, T(0.)); };
    const T backward =
        if_incoming(speed - sound, 0.5 * (out.p - in.p - rho * sound * velocity_jump));
    const T forward =
        if_incoming(speed + sound, 0.5 * (out.p - in.p + rho * sound * velocity_jump));
    const T carried = if_incoming(speed, 1.);
    const T density = in.rho + (backward + forward) / (sound * sound) +
                      carried * (out.rho - in.rho - (out.p - in.p) / (sound * sound));
    const auto velocity =
        in.v + carried * (out.v - in.v) +
        ((forward - backward) / (rho * sound) - carried * velocity_jump) * at.normal;
    return Gas<T, dim>(max(density, 0.1 * min(in.rho, out.rho)), velocity,
                       max(in.p + backward + forward, 0.1 * min(in.p, out.p)), this->gamma)
        .conserved();
  }

  template <typename At>
  auto held_state(const At &at, const typename At::State &outer) const
  {
    return make_tensor<dim + 2>([&, holds = is_held(at)](const int c)
                                { return select(holds, outer[c], at.u[c]); });
  }

  template <typename At>
  auto viscous_flux(const At &at, const typename At::State & /*held*/,
                    const typename At::State &flux) const
  {
    return select(is_held(at), Pack(1.), Pack(0.)) * flux;
  }

private:
  template <typename At>
  Gas<typename At::Number, dim> outside(const At &at) const
  {
    if constexpr (dim == 2)
      if (vortex)
        return vortex->stream_at(at.x);
    return {at(given, 0), this->vector(at, given, 1), at(given, dim + 1), this->gamma};
  }

  /// The given velocity decides, so that Newton's method meets no switch.
  template <typename At>
  Pack::Mask is_held(const At &at) const
  {
    if (kind == Kind::far_field)
      return dot(this->vector(at, given, 1), at.normal) < 0.;
    return Pack(kind == Kind::outflow ? 0. : 1.) > 0.;
  }

  Kind kind;
  Formula state;
  Coefficient given;
  std::optional<LiftVortex> vortex;
};

/// A boundary type with no stress and no heat flux.
template <typename Base>
class StressFree : public Base
{
public:
  using Base::Base;

  template <typename At>
  auto held_state(const At &at, const typename At::State & /*outer*/) const
  {
    return at.u;
  }

  template <typename At>
  auto viscous_flux(const At & /*at*/, const typename At::State & /*held*/,
                    const typename At::State &flux) const
  {
    return 0. * flux;
  }
};

/// Where the flow leaves slower than sound, it does so at the given pressure, if there is one.
template <int dim>
class Outlet : public StressFree<GasBoundary<Outlet<dim>, dim>>
{
public:
  Outlet(const IdealGas &gas, const Formula &pressure_)
    : StressFree<GasBoundary<Outlet, dim>>(gas)
    , pressure(pressure_.size() > 0 ? this->positive("Pressure", "pressure", pressure_)
                                    : Coefficient())
  {
  }

  template <typename At>
  typename At::State outer_state(const At &at) const
  {
    using T = typename At::Number;
    if (pressure.size == 0)
      return at.u;
    const Gas<T, dim> in = this->inner(at);
    const T p = select(dot(in.v, at.normal) < in.sound(), at(pressure), in.p);
    const T ratio = p / in.p;
    const T rho = in.rho * pow(ratio, 1. / this->gamma);
    const T change = 2. / (this->gamma - 1.) * (in.sound() - sqrt(this->gamma * p / rho));
    return Gas<T, dim>(rho, in.v + change * at.normal, p, this->gamma).conserved();
  }

private:
  Coefficient pressure;
};

/// Gas from a reservoir at rest enters along a given direction, at most as fast as sound.
template <int dim>
class Inlet : public GasBoundary<Inlet<dim>, dim>
{
public:
  Inlet(const IdealGas &gas, const Formula &pressure, const Formula &temperature,
        const Formula &direction_)
    : GasBoundary<Inlet, dim>(gas)
    , total_pressure(this->positive("Total pressure", "total pressure", pressure))
    , total_temperature(this->positive("Total temperature", "total temperature", temperature))
    , direction(this->coefficient(direction_))
  {
  }

  /// The outgoing Riemann invariant v.n + 2 c / (gamma - 1) and the total enthalpy give the speed.
  template <typename At>
  auto outer_state(const At &at) const
  {
    using T = typename At::Number;
    const double gamma = this->gamma;
    const double g = 0.5 * (gamma - 1.);
    const Gas<T, dim> in = this->inner(at);
    auto along = this->vector(at, direction);
    along = T(1.) / sqrt(dot(along, along)) * along;
    const T cosine = -dot(along, at.normal);
    const T invariant = in.sound() + g * dot(in.v, at.normal);
    const T at_rest = gamma * this->gas_constant * at(total_temperature);
    // (invariant + g cosine speed)^2 + g speed^2 = at_rest
    const T a = g * (1. + g * cosine * cosine);
    const T b = g * cosine * invariant;
    const T root =
        (sqrt(max(b * b + a * (at_rest - invariant * invariant), 1e-12 * at_rest)) - b) / a;
    const T speed = min(max(root, T(0.)), sqrt(at_rest / (1. + g)));
    const T cooling = 1. - g * speed * speed / at_rest;
    const T p = at(total_pressure) * pow(cooling, gamma / (gamma - 1.));
    return Gas<T, dim>(gamma * p / (at_rest * cooling), speed * along, p, gamma).conserved();
  }

private:
  Coefficient total_pressure;
  Coefficient total_temperature;
  Coefficient direction;
};

template <int dim>
class SlipWall : public GasBoundary<SlipWall<dim>, dim>
{
public:
  using GasBoundary<SlipWall, dim>::GasBoundary;

  template <typename At>
  auto outer_state(const At &at) const
  {
    return this->mirrored(at);
  }

  template <typename At>
  auto held_state(const At &at, const typename At::State & /*outer*/) const
  {
    const auto in = this->inner(at);
    return decltype(in)(in.rho, in.v - dot(in.v, at.normal) * at.normal, in.p, this->gamma)
        .conserved();
  }

  template <typename At>
  auto viscous_flux(const At &at, const typename At::State & /*held*/,
                    const typename At::State &flux) const
  {
    return gas_vector<typename At::Number, dim>(0., dot(momentum_of(flux), at.normal) * at.normal,
                                                0.);
  }
};

/// The gas sticks to a wall that may slide along itself. Without a temperature, a given heat flux
/// enters the gas.
template <int dim>
class NoSlipWall : public GasBoundary<NoSlipWall<dim>, dim>
{
public:
  NoSlipWall(const IdealGas &gas, const Formula &velocity_, const PositiveDatum &temperature_,
             const Formula &heat_flux_)
    : GasBoundary<NoSlipWall, dim>(gas)
    , velocity(this->coefficient(velocity_))
    , heat_flux(this->coefficient(heat_flux_))
  {
    if (temperature_.formula.size() > 0)
      temperature = this->positive(temperature_.key, temperature_.name, temperature_.formula);
  }

  template <typename At>
  auto outer_state(const At &at) const
  {
    return this->mirrored(at);
  }

  template <typename At>
  auto held_state(const At &at, const typename At::State & /*outer*/) const
  {
    const auto in = this->inner(at);
    return decltype(in)(in.rho, sliding(at),
                        temperature.size > 0 ? this->gas_constant * in.rho * at(temperature) : in.p,
                        this->gamma)
        .conserved();
  }

  template <typename At>
  auto viscous_flux(const At &at, const typename At::State & /*held*/,
                    typename At::State flux) const
  {
    if (temperature.size == 0)
      flux[dim + 1] = dot(momentum_of(flux), sliding(at)) + at(heat_flux);
    return flux;
  }

private:
  template <typename At>
  auto sliding(const At &at) const
  {
    const auto given = this->vector(at, velocity);
    return given - dot(given, at.normal) * at.normal;
  }

  Coefficient velocity;
  Coefficient heat_flux;
  Coefficient temperature;
};
} // namespace flow
