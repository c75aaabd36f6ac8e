#include "quadrature/data_search.h"
#include "support/random_space.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
constexpr Scrutiny scrutiny = {1e-7, 1e-7, 1e-9, 1, 20'000};

/// Over the unit box.
double integral_of(const std::string &text, const int dimension)
{
  const RandomSpace random({dimension, 1, CellShapes::cubes});
  const Space &space = *random.space;
  const Formula formula = Formula::parse(text);
  PiecePoints points(space.mesh());
  const auto on_points = [&]
  {
    const PointBatch<Pack> at = points.at(0.);
    std::vector<Pack> values(at.size);
    formula.evaluate(at.arguments(), numbers(values.data()));
    double sum = 0.;
    for (std::size_t i = 0; i < points.count(); ++i)
      sum += numbers(points.weights())[i] * numbers(values.data())[i];
    return sum;
  };

  DataSearch search(space.mesh(), cell_regions(space, 0), formula, scrutiny, {0., 0.});
  std::vector<bool> is_cut(space.mesh().owned);
  double sum = 0.;
  for (const Subdivision &subdivision : search.subdivide(0.))
  {
    is_cut[subdivision.region] = true;
    for (const Piece &piece : subdivision.pieces)
      if (piece.is_leaf())
      {
        points.select(search.region(subdivision.region), piece, 0);
        sum += on_points();
      }
  }
  for (unsigned cell = 0; cell < is_cut.size(); ++cell)
    if (const Region &region = search.region(cell); !is_cut[cell])
    {
      points.select_rule(region, Piece::of(region), region.points);
      sum += on_points();
    }
  return space.ranks().sum(sum);
}

TEST(DataSearch, FindsANarrowPeak)
{
  EXPECT_NEAR(integral_of("exp(-((x - 0.37) / 1e-6)^2) / 1e-6", 1), std::sqrt(M_PI), 1e-6);
  EXPECT_NEAR(integral_of("exp(-((x - 0.37)^2 + (y - 0.61)^2) / 1e-8) / 1e-8", 2), M_PI, 1e-6);
  EXPECT_NEAR(integral_of("exp(-((x - 0.37)^2 + (y - 0.61)^2 + (z - 0.2)^2) / 1e-6) / 1e-9", 3),
              std::pow(M_PI, 1.5), 1e-5);
}

TEST(DataSearch, CutsExactlyAlongPlaneJumps)
{
  for (const int dimension : {2, 3})
    EXPECT_NEAR(integral_of("abs(x - 0.37) < 1e-3 && abs(y - 0.61) < 2e-3 ? 1e6 : 0", dimension),
                8., 1e-10);
}

TEST(DataSearch, FollowsACurvedJump)
{
  EXPECT_NEAR(integral_of("(x - 0.37)^2 + (y - 0.61)^2 < 1e-4 ? 1e4 : 0", 2), M_PI, 1e-3 * M_PI);
}

TEST(DataSearch, IntegratesPoles)
{
  for (const int dimension : {1, 2, 3})
    EXPECT_NEAR(integral_of("x^(-0.9)", dimension), 10., 1e-5);
  EXPECT_NEAR(integral_of("1 / sqrt(x^2 + y^2)", 2), 2. * std::asinh(1.), 1e-6);
}
} // namespace
} // namespace residua
