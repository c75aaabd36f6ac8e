#include "quadrature/piece_points.h"
#include "support/random_space.h"

#include <gtest/gtest.h>

#include <numeric>

namespace residua
{
namespace
{
constexpr Coordinates slopes = {1., -0.8, 0.6};

double ramp(const Coordinates &x, const unsigned component)
{
  return std::inner_product(x.begin(), x.end(), slopes.begin(), 1. * component);
}

/// Visits a piece of each cell, with so many points that every remainder of a pack occurs.
void for_each_piece(const std::function<void(const Space &, unsigned cell, PiecePoints &)> &visit)
{
  for (const int dimension : {1, 2, 3})
    for (const CellShapes shapes : {CellShapes::sheared, CellShapes::distorted})
    {
      const RandomSpace random({dimension, 2, shapes, 1, 6});
      PiecePoints points(random.space->mesh());
      for (unsigned cell = 0; cell < random.space->mesh().owned; ++cell)
      {
        const Piece piece = {{0.1, 0.5, 0.}, {0.4, 1., 0.7}, {cell % 19, cell % 13, cell % 7}};
        points.select({cell}, piece, cell % 5);
        visit(*random.space, cell, points);
      }
    }
}

TEST(PiecePoints, GiveTheValuesAndGradientsOfPolynomials)
{
  for_each_piece(
      [](const Space &space, const unsigned cell, PiecePoints &points)
      {
        const int p = space.degree(cell);
        const std::vector<double> nodal = nodal_values(space, space.mesh().cells[cell], p,
                                                       [p](const Coordinates &x, const unsigned c)
                                                       { return std::pow(ramp(x, c), p); });
        Vector u(space.size());
        std::copy(nodal.begin(), nodal.end(), &u[space.offset(cell)]);
        const PointBatch<Pack> at = points.at(0., space, u);
        const std::size_t length = std::size_t{at.size} * Pack::width;
        for (std::size_t i = 0; i < 2 * length; ++i)
        {
          Coordinates x = {};
          for (int d = 0; d < space.dimension(); ++d)
            x[d] = numbers(at.x)[d * length + i % length];
          const double base = ramp(x, static_cast<unsigned>(i / length));
          ASSERT_NEAR(numbers(at.u)[i], std::pow(base, p), 1e-10);
          for (int d = 0; d < space.dimension(); ++d)
            ASSERT_NEAR(numbers(at.grad_u)[2 * length * d + i],
                        p * std::pow(base, p - 1) * slopes[d], 1e-8);
        }
      });
}

TEST(PiecePoints, IntegrateByTheTransposeOfTheInterpolation)
{
  for_each_piece(
      [](const Space &space, const unsigned cell, PiecePoints &points)
      {
        const unsigned n = space.degree(cell) + 1;
        const unsigned nodes = power(n, space.dimension());
        std::vector<double> test(nodes);
        for (unsigned i = 0; i < nodes; ++i)
          test[i] = std::sin(i * i + 1.);
        const PointBatch<Pack> at = points.at(0.);
        std::vector<Pack> tested(at.size);
        points.interpolate(n, 1, test.data(), tested.data());
        std::vector<double> moments(2 * std::size_t{nodes});
        points.add_moments(n, 1, at.x, moments.data());

        double of_x = 0.;
        double of_one = 0.;
        for (unsigned i = 0; i < at.size * Pack::width; ++i)
        {
          const double weighed = numbers(points.weights())[i] * numbers(tested.data())[i];
          of_x += weighed * numbers(at.x)[i];
          of_one += weighed;
        }
        EXPECT_NEAR(std::inner_product(test.begin(), test.end(), moments.begin(), 0.), of_x, 1e-14);
        EXPECT_NEAR(std::inner_product(test.begin(), test.end(), moments.begin() + nodes, 0.),
                    of_one, 1e-14);
      });
}
} // namespace
} // namespace residua
