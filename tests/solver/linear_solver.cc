#include "solver/linear_solver.h"
#include "solver/elimination_order.h"
#include "solver/multigrid.h"
#include "support/random_space.h"
#include "support/test_problem.h"

#include <residua/equation.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

namespace residua
{
namespace
{
struct Solved
{
  unsigned iterations;
  /// Of the true residual.
  double reduction;
};

Solved solve(const PhysicsFactory physics, const RandomSpaceSettings &shape, Keys keys,
             const std::string &method)
{
  const RandomSpace random(shape);
  const Space &space = *random.space;
  keys.emplace_back("Boundary default/Type=dirichlet");
  const auto problem = make_problem(physics, space, keys);
  const Operator form = Operator::of_method(*problem, random.space);
  Parameters section = section_of({"Linear=" + method});
  const LinearSettings settings(section);
  const Vector state(space.size(), 0.7);
  LinearSolver solver(settings, form, state, 0.);

  const Vector rhs = random_vector(space, 3);
  Vector x;
  const unsigned iterations = solver.solve(rhs, x, 1e-10);
  Vector residual;
  solver.jacobian().apply(x, residual);
  combine(1., residual, -1., rhs);
  return {iterations, norm(space.ranks(), residual) / norm(space.ranks(), rhs)};
}

TEST(LinearSolver, EveryMethodSolvesSymmetricAndOtherSystems)
{
  for (const char *method :
       {"auto", "multigrid", "block-ilu", "direct", "richardson", "jacobi", "aggregation"})
    for (const std::string discretization : {"sipg", "nipg"})
      EXPECT_LT(solve(poisson, {2, 1, CellShapes::distorted, 1, 2},
                      {"Discretization/Method=" + discretization}, method)
                    .reduction,
                2e-10)
          << method << ", " << discretization;
}

TEST(LinearSolver, MultigridIsQuickOnRandomHpMeshes)
{
  for (const int dimension : {1, 2, 3})
    for (const std::string discretization : {"sipg", "iipg", "nipg"})
    {
      const Solved result = solve(
          poisson, {dimension, 1, CellShapes::mixed, 1, dimension == 3 ? 4 : 8},
          {"Discretization/Method=" + discretization, "Equation/Diffusivity=1 + s"}, "multigrid");
      EXPECT_LT(result.reduction, 2e-10);
      EXPECT_LE(result.iterations, 30) << dimension << "D, " << discretization;
    }
}

/// The same system arises from thin cells as from a diffusivity with the inverse squares of their
/// sides.
void expect_few_iterations(const int dimension, const Coordinates &sides, const char *const method)
{
  const RandomSpaceSettings cubes = {
      dimension, 1,     CellShapes::cubes,  1, dimension == 3 ? 4 : 8, dimension == 3 ? 2U : 4U,
      1,         false, Splits::directional};
  RandomSpaceSettings thin = cubes;
  thin.stretch = sides;
  const std::string anisotropic = fmt::format(
      "Equation/Diffusivity={}^-2", fmt::join(sides.begin(), sides.begin() + dimension, "^-2; "));
  const std::string chosen = fmt::format("Discretization/Method={}", method);
  for (const Solved &result : {solve(poisson, thin, {chosen}, "multigrid"),
                               solve(poisson, cubes, {chosen, anisotropic}, "multigrid")})
  {
    EXPECT_LT(result.reduction, 2e-10) << anisotropic;
    EXPECT_LE(result.iterations, 40) << anisotropic;
  }
}

TEST(LinearSolver, MultigridDoesNotMindThinCellsOrAnisotropy)
{
  for (const double ratio : {3., 10., 1e3, 1e6})
  {
    expect_few_iterations(2, {1., 1. / ratio, 1.}, "sipg");
    expect_few_iterations(2, {1. / ratio, 1., 1.}, "nipg");
    expect_few_iterations(3, {1., 1. / ratio, 1.}, "sipg");
    expect_few_iterations(3, {1. / ratio, 1., 1. / ratio}, "sipg");
    expect_few_iterations(3, {1., 1. / std::sqrt(ratio), 1. / ratio}, "sipg");
  }
}

TEST(LinearSolver, SystemsAreSolvedWithAndWithoutDiffusion)
{
  const RandomSpaceSettings shape = {2, 2, CellShapes::distorted, 1, 4, 2};
  const Solved diffusive = solve(nonlinear_system, shape, {}, "multigrid");
  EXPECT_LT(diffusive.reduction, 2e-10);
  EXPECT_LE(diffusive.iterations, 40);
  const Solved convective = solve(convective_system, shape, {}, "auto");
  EXPECT_LT(convective.reduction, 2e-10);
  EXPECT_GT(convective.iterations, 1);
}

template <int dim>
class Advection : public Equation<Advection<dim>, dim, 1>
{
public:
  explicit Advection(Parameters & /*section*/) {}

  template <typename At>
  auto flux(const At &at) const
  {
    return at.u[0] * wind;
  }

  template <typename At>
  auto wave_speed(const At &at) const
  {
    return abs(dot(at.normal, wind));
  }

private:
  Tensor<double, dim> wind = make_tensor<dim>([](const int d) { return 1. - 1.5 * d; });
};

/// Upwinding makes the matrix triangular in the right order. Each cut between ranks costs a step.
TEST(LinearSolver, BlockIluIsExactForPureAdvection)
{
  const Solved result =
      solve(construct_equation<Advection>, {2, 1, CellShapes::cubes, 1, 4, 3}, {}, "auto");
  EXPECT_LT(result.reduction, 2e-10);
  const unsigned ranks = Communicator(MPI_COMM_WORLD).size();
  EXPECT_LE(result.iterations, ranks == 1 ? 1 : 10 * ranks);
}

/// A chain has an order without fill.
TEST(LinearSolver, BlockIluIsExactIn1D)
{
  EXPECT_EQ(
      solve(nonlinear_system, {1, 2, CellShapes::distorted, 1, 5, 3}, {}, "block-ilu").iterations,
      1);
}

TEST(Multigrid, IsSymmetricAndTheSameInSinglePrecision)
{
  const RandomSpace random({2, 1, CellShapes::mixed, 1, 6, 2});
  const Space &space = *random.space;
  const auto problem = make_problem(poisson, space, {"Boundary default/Type=dirichlet"});
  const Operator form = Operator::of_method(*problem, random.space);
  const auto jacobian = std::make_shared<Jacobian<double>>(linearise(form, {}, 0.));
  const Vector a = random_vector(space, 1);
  const Vector b = random_vector(space, 2);
  const auto product = [&](const Precision precision, const Vector &left, const Vector &right)
  {
    Vector image;
    multigrid(form, {}, 0., jacobian, precision)(right, image);
    return dot(space.ranks(), left, image);
  };
  const double size = product(Precision::full, a, a);
  EXPECT_NEAR(product(Precision::full, a, b), product(Precision::full, b, a), 1e-11 * size);
  EXPECT_NEAR(product(Precision::single, a, a), size, 1e-3 * size);
}

/// The wind blows from cell 3 through 1 and 2 to cell 0.
TEST(EliminationOrder, DiscardsNothingInPureConvection)
{
  const std::vector<std::vector<Coupling>> rows = {
      {{1, 1.}, {2, 1.}}, {{0, 0.}, {3, 1.}}, {{0, 0.}, {3, 1.}}, {{1, 0.}, {2, 0.}}};
  const unsigned first = elimination_order(rows).front();
  EXPECT_TRUE(first == 0 || first == 3);
}

TEST(Arnoldi, FindsTheEndsOfAKnownSpectrum)
{
  const auto diagonal = [](const Vector &x, Vector &y)
  {
    y = x;
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] *= 2. + static_cast<double>(i);
  };
  const auto [least, greatest, imaginary] =
      ritz_range<double>(Communicator(MPI_COMM_SELF), diagonal, Vector(10, 1.), 30);
  EXPECT_NEAR(least, 2., 1e-9);
  EXPECT_NEAR(greatest, 11., 1e-9);
  EXPECT_EQ(imaginary, 0.);
}
} // namespace
} // namespace residua
