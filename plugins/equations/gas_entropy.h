#pragma once

#include <residua/entropy.h>
#include <residua/gas.h>

namespace flow
{
using namespace residua;

/// The entropy -rho s / (gamma - 1) with s = log(p / rho^gamma), and Ranocha's two-point flux,
/// which also keeps the kinetic energy and a uniform pressure (2018).
template <int dim>
class GasEntropy : public Entropy<GasEntropy<dim>, dim, dim + 2>, public IdealGas
{
  /// A prepared point has the velocity, and then these. beta is rho / p.
  static constexpr int rho = dim;
  static constexpr int p = dim + 1;
  static constexpr int beta = dim + 2;
  static constexpr int log_rho = dim + 3;
  static constexpr int log_beta = dim + 4;

public:
  template <typename T>
  using Prepared = Tensor<T, dim + 5>;

  GasEntropy(const double gamma_, const double gas_constant_)
    : IdealGas(gamma_, gas_constant_)
    , per_gamma_less_one(1. / (gamma_ - 1.))
  {
  }

  template <typename T>
  Prepared<T> prepare(const Tensor<T, dim + 2> &u) const
  {
    const Gas<T, dim> gas(u, gamma);
    const T ratio = gas.rho / gas.p;
    const Tensor<T, 5> scalars = {{gas.rho, gas.p, ratio, log(gas.rho), log(ratio)}};
    return make_tensor<dim + 5>([&](const int i) { return i < dim ? gas.v[i] : scalars[i - dim]; });
  }

  template <typename T>
  Tensor<T, dim + 2> entropy_variables(const Prepared<T> &a) const
  {
    const Tensor<T, dim> v = velocity(a);
    return gas_vector<T, dim>(a[log_rho] + per_gamma_less_one * (gamma + a[log_beta]) -
                                  0.5 * a[beta] * dot(v, v),
                              a[beta] * v, -a[beta]);
  }

  template <typename T>
  Tensor<T, dim + 2> state_of(const Tensor<T, dim + 2> &w) const
  {
    const T ratio = -w[dim + 1];
    const T inverse = 1. / ratio;
    const Tensor<T, dim> v = inverse * momentum_of(w);
    const T kinetic = 0.5 * dot(v, v);
    const T density = exp(w[0] + ratio * kinetic - per_gamma_less_one * (gamma + log(ratio)));
    return density * gas_vector<T, dim>(1., v, per_gamma_less_one * inverse + kinetic);
  }

  template <typename T>
  Tensor<T, dim + 2> two_point_flux(const Prepared<T> &a, const Prepared<T> &b,
                                    const Tensor<Pack, dim> &vector) const
  {
    const Tensor<T, dim> va = velocity(a);
    const Tensor<T, dim> vb = velocity(b);
    const T half_a = 0.5 * dot(va, vector);
    const T half_b = 0.5 * dot(vb, vector);
    const auto [density, density_divisor] =
        logarithmic_mean(a[rho], b[rho], a[log_rho] - b[log_rho]);
    const auto [ratio, ratio_divisor] =
        logarithmic_mean(a[beta], b[beta], a[log_beta] - b[log_beta]);
    const T mass = density / density_divisor * (half_a + half_b);
    return gas_vector<T, dim>(
        mass, 0.5 * mass * (va + vb) + 0.5 * (a[p] + b[p]) * vector,
        mass * (0.5 * dot(va, vb) + per_gamma_less_one * ratio_divisor / ratio) + a[p] * half_b +
            b[p] * half_a);
  }

private:
  template <typename T>
  static Tensor<T, dim> velocity(const Prepared<T> &a)
  {
    return make_tensor<dim>([&](const int d) { return a[d]; });
  }

  /// (a - b) / d for d = log(a / b), as a fraction. For small d that is the mean times the series
  /// of tanh(d / 2) / (d / 2).
  template <typename T>
  static std::array<T, 2> logarithmic_mean(const T &a, const T &b, const T &d)
  {
    const T s = d * d;
    const T series =
        0.5 + s * (-1. / 24. + s * (1. / 240. + s * (-17. / 40320. + s * (31. / 725760.))));
    const Pack::Mask is_near = s < 0.01;
    return {select(is_near, (a + b) * series, a - b), select(is_near, T(1.), d)};
  }

  double per_gamma_less_one;
};
} // namespace flow
