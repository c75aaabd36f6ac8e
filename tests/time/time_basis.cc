#include "time/time_basis.h"
#include "time/stability_region.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{

TEST(TimeBasis, TheChainLeavesOneColumnAndTheDeterminant)
{
  for (unsigned degree = 0; degree <= 6; ++degree)
    for (const bool continuous : {false, true})
    {
      const TimeBasis basis({degree, continuous, gauss_rule(degree + 1)});
      // The inverse of the bidiagonal matrix, times D, is then unit upper triangular.
      for (unsigned k = 0; k < basis.size; ++k)
      {
        std::vector<double> unit(basis.size);
        unit[k] = 1.;
        const std::vector<double> column =
            basis.to_chain * (basis.derivative * (basis.from_chain * unit));
        double solved = 0.;
        for (unsigned i = 0; i < basis.size; ++i)
        {
          solved = column[i] / basis.gamma - solved;
          if (i >= k)
          {
            EXPECT_NEAR(solved, unit[i], 1e-9) << degree << ' ' << continuous;
          }
        }
      }
    }
}

/// 0.409 is Cockburn and Shu's Courant number for degree 1, whose spectral radius is 6.
TEST(StabilityRegion, HasTheKnownExtents)
{
  const StabilityRegion euler(ExplicitMethod{{{{1., 0., 1.}}}});
  EXPECT_NEAR(euler.for_diffusion, 2., 0.01);
  EXPECT_TRUE(euler.amplifies_waves);
  const StabilityRegion third_order(
      {{{{1., 0., 1.}}, {{0.25, 0.75, 0.25}}, {{2. / 3., 1. / 3., 2. / 3.}}}});
  EXPECT_NEAR(third_order.for_diffusion, 2.5127, 0.01);
  EXPECT_NEAR(third_order.for_convection / 6., 0.409, 0.003);
  EXPECT_FALSE(third_order.amplifies_waves);
}
} // namespace
} // namespace residua
