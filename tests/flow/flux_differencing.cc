#include "operator/operator.h"
#include "operator/sampler.h"
#include "plugin/registry.h"
#include "shocks/shock_sensor.h"
#include "space/components.h"
#include "support/random_space.h"
#include "support/test_problem.h"

#include <residua/entropy.h>

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
std::unique_ptr<Plugin> named_equation(Parameters &section)
{
  return make_plugin(PluginKind::equation, section.text("Name", "", ""), section,
                     section.location());
}

/// An equation on a curved mesh with hanging faces and mixed degrees.
struct CurvedCase
{
  CurvedCase(const int dimension, const unsigned components, const Splits splits, Keys keys)
    : random({dimension, components, CellShapes::curved, 1, dimension < 3 ? 6 : 3, 2, 1, false,
              splits})
    , space(*random.space)
    , problem(make(std::move(keys)))
    , form(Operator::of_method(*problem, random.space))
  {
  }

  std::unique_ptr<const Problem> make(Keys keys) const
  {
    keys.emplace_back("Discretization/Volume terms=entropy-stable");
    RunKind run(Regime::unsteady);
    run.is_explicit = true;
    return make_problem(named_equation, space, keys, std::make_shared<DiscontinuousElements>(),
                        run);
  }

  Vector stream() const
  {
    return interpolate(space, problem->variables.components_of(problem->ambient_state()), 0.);
  }

  /// The rate of change of the entropy whose variables are w, over the size of its terms.
  double production(const Vector &u, const Vector &w) const
  {
    Vector residual;
    form.residual(u, 0., residual);
    const Communicator &ranks = space.ranks();
    return -dot(ranks, w, residual) / (norm(ranks, w) * norm(ranks, residual));
  }

  RandomSpace random;
  const Space &space;
  std::unique_ptr<const Problem> problem;
  Operator form;
};

/// The derivatives of -rho log(p / rho^1.4) / 0.4, in each node.
Vector entropy_variables(const Space &space, const Vector &u)
{
  Vector w = u;
  const unsigned m = space.components();
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const std::size_t nodes = space.block_size(space.degree(cell)) / m;
    for (std::size_t i = space.offset(cell); i < space.offset(cell) + nodes; ++i)
    {
      double kinetic = 0.;
      for (unsigned c = 1; c + 1 < m; ++c)
        kinetic += 0.5 * std::pow(u[i + c * nodes], 2) / u[i];
      const double p = 0.4 * (u[i + (m - 1) * nodes] - kinetic);
      w[i] = (1.4 - std::log(p / std::pow(u[i], 1.4))) / 0.4 - kinetic / p;
      for (unsigned c = 1; c + 1 < m; ++c)
        w[i + c * nodes] = u[i + c * nodes] / p;
      w[i + (m - 1) * nodes] = -u[i] / p;
    }
  }
  return w;
}

/// Of a rough gas between slip walls.
double production_of_gas(const int dimension, const Splits splits, const std::string &flux,
                         const std::string &capturing = "none")
{
  CurvedCase gas(dimension, dimension + 2, splits,
                 {"Equation/Name=euler", "Equation/Mach number=0.8",
                  "Boundary default/Type=slip-wall", "Discretization/Flux=" + flux,
                  "Discretization/Shock capturing=" + capturing});
  Vector u = gas.stream();
  combine(1., u, dimension < 3 ? 0.05 : 0.03, random_vector(gas.space, 1));
  if (gas.problem->capturing)
    ShockSensor(gas.form).sense(u, 0.);
  Vector residual;
  gas.form.residual(u, 0., residual);
  const std::vector<double> sums = component_sums(gas.space, residual.data());
  EXPECT_NEAR(sums.front(), 0., 1e-12);
  EXPECT_NEAR(sums.back(), 0., 1e-12);
  return gas.production(u, entropy_variables(gas.space, u));
}

TEST(FluxDifferencing, CentralFluxesConserveTheEntropyOfAGas)
{
  for (const int dimension : {1, 2, 3})
    for (const Splits splits : {Splits::isotropic, Splits::directional})
      EXPECT_NEAR(production_of_gas(dimension, splits, "central"), 0., 1e-14) << dimension;
}

TEST(FluxDifferencing, NoUpwindFluxLetsItGrow)
{
  for (const int dimension : {1, 2, 3})
  {
    for (const std::string flux : {"vijayasundaram", "roe", "hllc", "lax-friedrichs"})
      EXPECT_LT(production_of_gas(dimension, Splits::directional, flux), -1e-6)
          << dimension << flux;
    EXPECT_LT(production_of_gas(dimension, Splits::directional, "central", "subcell"), -1e-6);
  }
}

TEST(FluxDifferencing, AUniformFlowStaysUniform)
{
  for (const int dimension : {1, 2, 3})
  {
    CurvedCase gas(dimension, dimension + 2, Splits::directional,
                   {"Equation/Name=navier-stokes", "Equation/Mach number=0.8",
                    "Equation/Viscosity=1e-4", "Boundary default/Type=far-field",
                    "Discretization/Shock capturing=subcell"});
    for (const double roughness : {0., 0.05})
    {
      Vector u = gas.stream();
      combine(1., u, roughness, random_vector(gas.space, 1));
      ShockSensor(gas.form).sense(u, 0.);
      Vector residual;
      gas.form.residual(gas.stream(), 0., residual);
      EXPECT_LT(norm(gas.space.ranks(), residual), 1e-11) << dimension;
    }
  }
}

/// The solution is 0 at the boundary, so that no entropy passes there.
TEST(FluxDifferencing, BurgersEquationKeepsOrLosesItsSquare)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string flux : {"central", "own"})
    {
      const CurvedCase burgers(
          dimension, 1, Splits::directional,
          {"Equation/Name=burgers", "Boundary default/Value=0", "Discretization/Flux=" + flux});
      const Space &space = burgers.space;
      Vector u = random_vector(space, 1);
      for (const Face &face : space.mesh().faces)
        if (face.kind == Face::Kind::boundary)
          std::fill_n(&u[space.offset(face.inner.cell)],
                      space.block_size(space.degree(face.inner.cell)), 0.);
      if (flux == "central")
        EXPECT_NEAR(burgers.production(u, u), 0., 1e-14) << dimension;
      else
        EXPECT_LT(burgers.production(u, u), -1e-3) << dimension;
    }
}

TEST(FluxDifferencing, AFluxThatWouldMakeEntropyIsMended)
{
  Parameters section = section_of({"Dimension=1"});
  const auto physics = make_plugin<Physics>("burgers", section, {});
  const std::array<Pack, 3> values = {1., -1., 2.};
  const PointBatch<Pack> inner = {1, 0., nullptr, values.data(), &values[1]};
  // From -1 to 2 the potential u^3 / 6 grows by 3 / 2, so a flux above 1 / 2 would make entropy.
  for (const auto &[given, mended] : {std::pair(2., 0.5), {0., 0.}})
  {
    Pack flux = given;
    dynamic_cast<const EntropyTerms &>(*physics).stabilise(
        inner, inner.with<Pack>(&values[2], nullptr), &flux);
    EXPECT_NEAR(flux[0], mended, 1e-15);
  }
}
} // namespace
} // namespace residua
