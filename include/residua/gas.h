#pragma once

#include <residua/equation.h>
#include <residua/flux.h>

namespace residua
{
/// A further base of each equation whose components begin with an ideal gas's rho, rho v and E.
struct IdealGas
{
  IdealGas(const double gamma_, const double gas_constant_)
    : gamma(gamma_)
    , gas_constant(gas_constant_)
  {
  }
  virtual ~IdealGas() = default;

  double gamma;
  double gas_constant;
};

/// A vector with one entry for each of mass, momentum and energy.
template <typename T, int dim>
Tensor<T, dim + 2> gas_vector(const T &mass, const Tensor<T, dim> &momentum, const T &energy)
{
  return make_tensor<dim + 2>([&](const int c)
                              { return c == 0     ? mass
                                       : c <= dim ? momentum[c - 1]
                                                  : energy; });
}

template <typename T, int m>
Tensor<T, m - 2> momentum_of(const Tensor<T, m> &w)
{
  return make_tensor<m - 2>([&](const int d) { return w[d + 1]; });
}

/// The speed of sound from its square and the kinetic energy per mass. It is held above Mach 100's,
/// so that Newton's method can pass through states that a limiter will mend.
template <typename T>
T sound_from(const T &square, const T &kinetic)
{
  return sqrt(max(abs(square), 2e-4 * kinetic));
}

/// The state of an ideal gas at a pack of points.
template <typename T, int dim>
struct Gas
{
  using Vector = Tensor<T, dim>;
  using State = Tensor<T, dim + 2>;

  Gas(const State &w, const double gamma_)
    : gamma(gamma_)
    , rho(w[0])
    , volume(T(1.) / rho)
    , v(volume * momentum_of(w))
    , p((gamma - 1.) * (w[dim + 1] - 0.5 * dot(momentum_of(w), v)))
    , energy(w[dim + 1])
  {
  }

  Gas(const T &rho_, const Vector &v_, const T &p_, const double gamma_)
    : gamma(gamma_)
    , rho(rho_)
    , volume(T(1.) / rho)
    , v(v_)
    , p(p_)
    , energy(1. / (gamma - 1.) * p + 0.5 * rho * dot(v, v))
  {
  }

  State conserved() const { return gas_vector(rho, rho * v, energy); }
  T sound() const { return sound_from<T>(gamma * p * volume, 0.5 * dot(v, v)); }
  T enthalpy() const { return (energy + p) * volume; }

  /// F n
  State flux(const Tensor<Pack, dim> &normal) const
  {
    const T speed = dot(v, normal);
    return gas_vector<T, dim>(rho * speed, rho * speed * v + p * normal, (energy + p) * speed);
  }

  double gamma;
  T rho;
  /// 1 / rho
  T volume;
  Vector v;
  T p;
  T energy;
};

/// |P| jump, for the Jacobian P of F n at a state of velocity v and total enthalpy h. `modulus`
/// gets each acoustic eigenvalue and the speed of sound, and returns what stands for its size.
template <typename T, int dim, typename Modulus>
Tensor<T, dim + 2> upwind_dissipation(const Tensor<T, dim> &v, const T &h, const double gamma,
                                      const Tensor<Pack, dim> &normal,
                                      const Tensor<T, dim + 2> &jump, const Modulus &modulus)
{
  const T kinetic = 0.5 * dot(v, v);
  const T sound = sound_from<T>((gamma - 1.) * (h - kinetic), kinetic);
  const T slowness = T(1.) / sound;
  const T speed = dot(v, normal);
  const T forward = modulus(speed + sound, sound);
  const T backward = modulus(speed - sound, sound);
  const T even = 0.5 * (forward + backward) - abs(speed);
  const T odd = 0.5 * (forward - backward);

  // The linearised jumps of p / c and of rho v.n.
  const T pressure =
      (gamma - 1.) * slowness * (kinetic * jump[0] - dot(v, momentum_of(jump)) + jump[dim + 1]);
  const T velocity = dot(momentum_of(jump), normal) - speed * jump[0];
  const T compression = (even * pressure + odd * velocity) * slowness;
  const T push = odd * pressure + even * velocity;
  return abs(speed) * jump + gas_vector<T, dim>(compression, compression * v + push * normal,
                                                compression * h + push * speed);
}

/// Turns `Derived::flux(inner, outer, normal)`, a template of the number type on two states, into a
/// NumericalFlux for an IdealGas.
template <typename Derived, int dim>
class GasFlux : public NumericalFlux
{
public:
  std::string attach(const Physics &physics) final
  {
    const auto *gas = dynamic_cast<const IdealGas *>(&physics);
    if (gas == nullptr)
      return "it is for compressible flow.";
    if (const std::size_t count = physics.components().size(); count != dim + 2)
      return "it knows only the " + std::to_string(dim + 2) +
             " components of mass, momentum and energy, and the equation has " +
             std::to_string(count) + ". Use lax-friedrichs, or own.";
    gamma = gas->gamma;
    return "";
  }

  void apply(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer, Pack *flux) const final
  {
    loop(inner, outer, flux);
  }
  void apply(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer, Dual *flux) const final
  {
    loop(inner, outer, flux);
  }

protected:
  double gamma = 0.;

private:
  template <typename T>
  [[gnu::flatten]] void loop(const PointBatch<T> inner, const PointBatch<T> outer, T *flux) const
  {
    const unsigned size = inner.size;
    for (unsigned q = 0; q < size; ++q)
      store(static_cast<const Derived &>(*this).flux(load<dim + 2>(inner.u + q, size),
                                                     load<dim + 2>(outer.u + q, size),
                                                     load<dim>(inner.normal + q, size)),
            flux + q, size);
  }
};
} // namespace residua

/// Registers the class template `Class<dim>` for all dimensions.
#define RESIDUA_GAS_FLUX(Class, name, description)                                                 \
  static const residua::PluginRegistration residua_registration_##Class(                           \
      residua::PluginKind::flux, name, description, residua::construct_equation<Class>);
