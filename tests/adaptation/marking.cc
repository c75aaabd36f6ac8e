#include "adaptation/marking.h"
#include "support/test_problem.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
/// An x for each marked cell and a dot for each other, when the cells are dealt out to the ranks.
std::string marks(const Keys &keys, const std::vector<double> &indicators,
                  const double tolerance = 0.)
{
  const Communicator ranks(MPI_COMM_WORLD);
  std::vector<double> own;
  for (std::size_t cell = ranks.rank(); cell < indicators.size(); cell += ranks.size())
    own.push_back(indicators[cell]);
  const std::vector<bool> marked = Marking(section_of(keys)).mark(ranks, own, tolerance);

  std::string text;
  for (std::size_t cell = 0; cell < indicators.size(); ++cell)
  {
    const bool is_own = static_cast<int>(cell) % ranks.size() == ranks.rank();
    text += ranks.any(is_own && marked[cell / ranks.size()]) ? 'x' : '.';
  }
  return text;
}

TEST(Marking, DoerflerTakesTheFewestCellsThatHoldTheFraction)
{
  EXPECT_EQ(marks({}, {1, 4, 2, 3}), ".xxx");
  EXPECT_EQ(marks({}, {1e-100, 4e-100, 2e-100, 3e-100}), ".xxx");
  EXPECT_EQ(marks({"Fraction=0.5"}, {1, 4, 2, 3}), ".x..");
  EXPECT_EQ(marks({"Fraction=25/30"}, {1, 4, 2, 3}), ".x.x");
  EXPECT_EQ(marks({"Fraction=1"}, {1, 4, 0, 3}), "xx.x");
  EXPECT_EQ(marks({}, {5}), "x");
}

TEST(Marking, FixedFractionCountsCells)
{
  EXPECT_EQ(marks({"Marking=fixed-fraction"}, {3, 9, 1, 8, 2, 4, 10, 5, 6, 7}), ".x.x..x...");
  EXPECT_EQ(marks({"Marking=fixed-fraction", "Fraction=0.5"}, {1e-9, 1, 1e-6, 1e-3, 0}), ".xxx.");
}

TEST(Marking, EquidistributionTakesTheCellsAboveTheirShareOrElseTheWorst)
{
  EXPECT_EQ(marks({"Marking=equidistribution"}, {1, 4, 2, 3}, 5.), ".x.x");
  EXPECT_EQ(marks({"Marking=equidistribution"}, {1, 4, 2, 3}, 50.), ".x..");
}

TEST(Marking, TiesGoTogetherAndZerosNever)
{
  for (const std::string rule : {"doerfler", "fixed-fraction", "equidistribution"})
  {
    const Keys keys = {"Marking=" + rule, "Fraction=0.1"};
    EXPECT_EQ(marks(keys, {2, 1.9, 2 + 1e-8, 2, 2 - 1e-8}, 2 * std::sqrt(5.)), "x.xxx") << rule;
    EXPECT_EQ(marks(keys, {0, 0, 0}), "...") << rule;
    EXPECT_EQ(marks({"Marking=" + rule, "Fraction=1"}, {0, 1, 0}), ".x.") << rule;
  }
}
} // namespace
} // namespace residua
