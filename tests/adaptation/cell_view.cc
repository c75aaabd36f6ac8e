#include "adaptation/cell_view.h"
#include "support/random_space.h"
#include "support/relative_difference.h"
#include "support/test_problem.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
/// Calls check(view, cell) for each owned cell. `function_on(cell)` is the solution there.
template <typename FunctionOn, typename Check>
void view_cells(const RandomSpace &random, const FunctionOn &function_on, const Check &check)
{
  const Space &space = *random.space;
  const auto problem = make_problem(nonlinear_system, space, {"Boundary default/Type=dirichlet"});
  const Operator form(*problem, random.space);
  Vector u;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (const double value : nodal_values(space, space.mesh().cells[cell], space.degree(cell),
                                           function_on(space.mesh().cells[cell])))
      u.push_back(value);

  const Estimate estimate;
  const std::vector<double> memories;
  CellView view(form, u, estimate, memories);
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    check(view.at(cell), space.mesh().cells[cell]);
}

/// A cell of a mesh of cubes.
struct Cube
{
  Cube(const Space &space, const Cell &cell)
  {
    std::vector<MappedPoint> points;
    space.mesh().coarse->map(cell, {{{0.5}, {0.5}, {0.5}}}, points);
    centre = points[0].x;
    const Coordinates &axis = points[0].axes[0];
    side = std::hypot(axis[0], axis[1], axis[2]);
  }

  Coordinates centre = {};
  double side = 0.;
};

TEST(CellView, SortsLegendreCoefficientsIntoShells)
{
  for (const int dimension : {2, 3})
  {
    const RandomSpace random({dimension, 2, CellShapes::cubes, 3, 3});
    // The components are multiples of 1 + P_1(a) P_2(b) and P_3(a), for a and b in [-1,1].
    const auto function_on = [&](const Cell &cell) -> PointFunction
    {
      return [cube = Cube(*random.space, cell)](const Coordinates &x, const unsigned c)
      {
        const double a = 2 * (x[0] - cube.centre[0]) / cube.side;
        const double b = 2 * (x[1] - cube.centre[1]) / cube.side;
        return c == 0 ? 7 * (1 + a * std::legendre(2, b)) : 1e-3 * std::legendre(3, a);
      };
    };
    const double outer_node = 2 * basis(4).points[3] - 1;
    const double inner_node = 2 * basis(4).points[2] - 1;
    const double range_0 = 2 * outer_node * std::legendre(2, outer_node);
    const double range_1 = 2 * std::abs(std::legendre(3, inner_node));
    const std::array expected = {std::hypot(0.5, 0.5), 0., 1 / (std::sqrt(3. * 5.) * range_0),
                                 1 / (std::sqrt(7.) * range_1)};
    view_cells(random, function_on,
               [&](const AdaptiveCell &view, const Cell & /*cell*/)
               { EXPECT_LT(relative_difference(view.legendre_shells(), expected), 1e-13); });
  }
}

TEST(CellView, MeasuresSizesAndJumpsByTheDomainsDiameter)
{
  for (const int dimension : {1, 2, 3})
  {
    const RandomSpace random({dimension, 2, CellShapes::cubes});
    const double step = dimension == 3 ? 1. / 3 : 0.5;
    // Both components jump by their whole range at x = step.
    const auto function_on = [&](const Cell &cell) -> PointFunction
    {
      return [is_left = Cube(*random.space, cell).centre[0] < step](const Coordinates & /*x*/,
                                                                    const unsigned c) {
        return is_left ? std::array{3., -10.}[c] : std::array{5., 10.}[c];
      };
    };
    view_cells(random, function_on,
               [&](const AdaptiveCell &view, const Cell &cell)
               {
                 const Cube cube(*random.space, cell);
                 const double side = cube.side / std::sqrt(dimension);
                 const bool touches = std::abs(cube.centre[0] - step) < 0.6 * cube.side;
                 EXPECT_NEAR(view.squared_jump(), touches ? 2 * std::pow(side, dimension - 1) : 0.,
                             1e-13);
                 EXPECT_NEAR(view.volume(), std::pow(side, dimension), 1e-15);
                 EXPECT_NEAR(view.diameter(), cube.side, 1e-15);
               });
  }
}
} // namespace
} // namespace residua
