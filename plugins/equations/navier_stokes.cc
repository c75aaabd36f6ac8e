#include "flow.h"

using namespace residua;

/// Newton's stress with lambda = -2 mu / 3, and Fourier's conduction with k = mu c_p / Pr.
template <int dim>
class NavierStokes : public flow::Flow<NavierStokes<dim>, dim>
{
public:
  static constexpr bool is_viscous = true;

  explicit NavierStokes(Parameters &parameters)
    : flow::Flow<NavierStokes, dim>(parameters)
    , viscosity(read_viscosity(parameters))
    , conduction(this->gamma / parameters.positive("Prandtl number", 0.72, "mu c_p / k."))
    , by_sutherland(
          parameters.choice("Viscosity law", {"constant", "sutherland"},
                            "sutherland: mu = Viscosity (T/T0)^1.5 (T0 + S) / (T + S).") ==
          "sutherland")
  {
    const bool is_scaled = parameters.is_set("Mach number") && !this->far.empty();
    const double own =
        this->far.empty() ? 273.15 : this->far.back() / (this->far.front() * this->gas_constant);
    const double reference =
        parameters
            .positive_or_auto(
                "Reference temperature",
                "T0, at which Viscosity holds. auto: that of the free stream, or 273.15.")
            .value_or(own);
    const double constant =
        parameters
            .positive_or_auto(
                "Sutherland temperature",
                "S. auto: air's 110.4; with a Mach number, as if the free stream had 288.15 K.")
            .value_or(is_scaled ? 110.4 / 288.15 * own : 110.4);
    per_reference_energy = (this->gamma - 1.) / (this->gas_constant * reference);
    sutherland = constant / reference;
  }

  template <typename Point>
  typename Point::Flux viscous_flux(const Point &at) const
  {
    using T = typename Point::Number;
    const Gas<T, dim> gas(at.u, this->gamma);
    const T total = gas.energy * gas.volume;
    const T mu = viscosity_at(total - 0.5 * dot(gas.v, gas.v));
    const auto grad_v = make_tensor<dim>(
        [&](const int i) { return gas.volume * (at.grad_u[i + 1] - gas.v[i] * at.grad_u[0]); });
    const auto transposed = make_tensor<dim>(
        [&](const int i) { return make_tensor<dim>([&](const int j) { return grad_v[j][i]; }); });
    const auto grad_internal =
        gas.volume * (at.grad_u[dim + 1] - total * at.grad_u[0]) - dot(transposed, gas.v);

    auto stress = mu * (grad_v + transposed);
    T expansion = grad_v[0][0];
#pragma GCC unroll 3
    for (int d = 1; d < dim; ++d)
      expansion += grad_v[d][d];
#pragma GCC unroll 3
    for (int d = 0; d < dim; ++d)
      stress[d][d] -= 2. / 3. * mu * expansion;
    return gas_vector(make_tensor<dim>([](int /*d*/) { return T(0.); }), stress,
                      dot(stress, gas.v) + conduction * mu * grad_internal);
  }

  /// The expansion has the further term v / y.
  template <typename Point>
  typename Point::Flux hoop_flux(const Point &at) const
  {
    using T = typename Point::Number;
    const Gas<T, dim> gas(at.u, this->gamma);
    const T pressure = 2. / 3. * viscosity_of(gas) * gas.v[1] / at.x[1];
    const auto stress = make_tensor<dim>(
        [&](const int i)
        { return make_tensor<dim>([&](const int j) { return i == j ? -pressure : T(0.); }); });
    return gas_vector(make_tensor<dim>([](int /*d*/) { return T(0.); }), stress, -pressure * gas.v);
  }

  template <typename Point>
  auto hoop_stress(const Point &at) const
  {
    const Gas<typename Point::Number, dim> gas(at.u, this->gamma);
    const auto stretching = [&](const int d)
    { return gas.volume * (at.grad_u[d + 1][d] - gas.v[d] * at.grad_u[0][d]); };
    return viscosity_of(gas) *
           (4. / 3. * gas.v[1] / at.x[1] - 2. / 3. * (stretching(0) + stretching(1)));
  }

  /// -k grad T
  std::vector<OutputField> optional_fields() const override
  {
    const FlowVariables flow(dim, *this);
    const Formula energy = flow.internal_energy();
    Formula mu = Formula::constant(viscosity);
    if (by_sutherland)
      mu = mu * Formula::parse("(1 + s) * r * sqrt(r) / (r + s)", {"r", "s"})
                    .of(Formula::join({Formula::constant(per_reference_energy) * energy,
                                       Formula::constant(sutherland)}));
    std::vector<Formula> flux(3, Formula::constant(0.));
    for (int d = 0; d < dim; ++d)
      flux[d] = Formula::constant(-conduction) * mu * spatial_derivative(energy, d, dim + 2);
    return {{"heat_flux", Formula::join(flux)}};
  }

  /// The largest eigenvalue of K. A penalty that differs between the components would be unstable.
  template <typename Point>
  auto common_diffusivity(const Point &at) const
  {
    const Gas<typename Point::Number, dim> gas(at.u, this->gamma);
    return std::max(4. / 3., conduction) * gas.volume * viscosity_of(gas);
  }

private:
  double read_viscosity(Parameters &parameters) const
  {
    const double given = parameters.positive("Viscosity", 0., "The dynamic viscosity mu.");
    const double reynolds = parameters.positive(
        "Reynolds number", 0., "Of the free stream and a length of 1, in place of Viscosity.");
    if ((given > 0.) == (reynolds > 0.))
      parameters.reject("Viscosity", "give either this or 'Reynolds number'.");
    if (reynolds == 0.)
      return given;
    double square = this->far.empty() ? 1. : 0.;
    for (int d = 0; d < dim && !this->far.empty(); ++d)
      square += std::pow(this->far[0] * this->far[d + 1], 2);
    if (square == 0.)
      parameters.reject("Reynolds number", "the free stream is at rest.");
    return std::sqrt(square) / reynolds;
  }

  template <typename T>
  T viscosity_of(const Gas<T, dim> &gas) const
  {
    return viscosity_at(gas.energy * gas.volume - 0.5 * dot(gas.v, gas.v));
  }

  template <typename T>
  T viscosity_at(const T &internal_energy) const
  {
    if (!by_sutherland)
      return viscosity;
    // Beside a shock, a polynomial may dip below 0 K between the nodes.
    const T ratio = max(per_reference_energy * internal_energy, T(1e-6));
    return viscosity * (1. + sutherland) * ratio * sqrt(ratio) / (ratio + sutherland);
  }

  double viscosity;
  /// k / (mu c_v)
  double conduction;
  bool by_sutherland;
  /// 1 / (c_v T0), and S / T0.
  double per_reference_energy = 1.;
  double sutherland = 0.;
};

RESIDUA_EQUATION(NavierStokes, "navier-stokes", "Viscous, heat-conducting flow of an ideal gas.")
