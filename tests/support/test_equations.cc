#include "test_equations.h"

#include "plugin/registry.h"

#include <residua/equation.h>

namespace residua
{
namespace
{
template <int dim>
Tensor<double, dim> wind()
{
  return make_tensor<dim>([](const int d) { return std::array{1., -0.5, 0.25}[d]; });
}

template <int dim, typename At>
auto flux_along_wind(const At &at, const typename At::Number &coupling)
{
  const typename At::State carried = {
      {0.5 * at.u[0] * at.u[0] + coupling * at.u[1], at.u[0] * at.u[1]}};
  return outer(carried, wind<dim>());
}

template <int dim, typename At>
auto speed_along_wind(const At &at, const typename At::Number &coupling)
{
  return abs(dot(at.normal, wind<dim>())) * sqrt(coupling + dot(at.u, at.u));
}

template <int dim>
class ConvectiveSystem : public Equation<ConvectiveSystem<dim>, dim, 2>
{
public:
  static constexpr bool uses_position = false;

  explicit ConvectiveSystem(Parameters & /*section*/) {}

  template <typename At>
  auto flux(const At &at) const
  {
    return flux_along_wind<dim>(at, 1.);
  }

  template <typename At>
  auto wave_speed(const At &at) const
  {
    return speed_along_wind<dim>(at, 1.);
  }
};

template <int dim>
class NonlinearSystem : public Equation<NonlinearSystem<dim>, dim, 2>
{
public:
  explicit NonlinearSystem(Parameters &section)
    : a(this->coefficient(section.formula("Coefficient", "1 + x/2", "A positive factor.")))
  {
  }

  template <typename At>
  auto flux(const At &at) const
  {
    return flux_along_wind<dim>(at, at(a));
  }

  template <typename At>
  auto wave_speed(const At &at) const
  {
    return speed_along_wind<dim>(at, at(a));
  }

  template <typename At>
  typename At::Flux viscous_flux(const At &at) const
  {
    const auto turned = make_tensor<dim>([&](const int d) { return at.grad_u[0][(d + 1) % dim]; });
    return {{at(a) * (1. + at.u[1] * at.u[1]) * at.grad_u[0] + 0.3 * at.u[0] * at.grad_u[1],
             (2. + at.u[0] * at.u[0]) * at.grad_u[1] + 0.2 * at.x[0] * at.u[1] * turned}};
  }

  template <typename At>
  typename At::State source(const At &at) const
  {
    return {{-at.u[0] * (1. + at.u[1] * at.u[1]) - dot(at.grad_u[1], wind<dim>()),
             0.1 * at(a) * dot(at.grad_u[0], at.grad_u[0]) - at.u[1]}};
  }

private:
  Coefficient a;
};
} // namespace

std::unique_ptr<Plugin> poisson(Parameters &section)
{
  return make_plugin(PluginKind::equation, "poisson", section, section.location());
}

std::unique_ptr<Plugin> convective_system(Parameters &section)
{
  return construct_equation<ConvectiveSystem>(section);
}

std::unique_ptr<Plugin> nonlinear_system(Parameters &section)
{
  return construct_equation<NonlinearSystem>(section);
}
} // namespace residua
