#include "formula/enclosure.h"
#include "formula/jumps.h"
#include "formula/table_breaks.h"
#include "formula/table_excesses.h"
#include "support/input_error.h"
#include "value_at.h"

#include <random>

namespace
{
using namespace residua;
using formula::Encloser;
using formula::Enclosure;
using formula::Range;
using formula::Table;
using Numbers = std::vector<double>;
using Shared = std::shared_ptr<const Table>;

Shared table_of(const std::vector<Numbers> &knots, const Numbers &values)
{
  return std::make_shared<const Table>(knots, values, "f");
}

template <typename Function>
Shared sampled(const int intervals, const Function &function)
{
  Numbers knots;
  Numbers values;
  for (int i = 0; i <= intervals; ++i)
    values.push_back(function(knots.emplace_back(1. * i / intervals)));
  return table_of({knots}, values);
}

Formula with(const Shared &table, const std::string &text)
{
  Definitions definitions;
  definitions.define_table("f", [&] { return table; });
  return compile_formula(text, {3, false, {"u"}}, definitions);
}

Enclosure along_x(const Formula &formula, const Range span)
{
  return Encloser(formula).enclose_along(Variable::x, span, 16)[0];
}

/// It rises to 4, jumps to 10, and falls to 7.
const Shared ramps = table_of({{0., 2., 2., 5.}}, {0., 4., 10., 7.});

TEST(Tables, AreLinearBetweenRowsAndConstantBeyond)
{
  const Formula f = with(ramps, "f(x)");
  for (const auto &[x, value, slope] : std::vector<std::array<double, 3>>{{-1., 0., 0.},
                                                                          {0., 0., 2.},
                                                                          {0.5, 1., 2.},
                                                                          {2., 10., -1.},
                                                                          {4., 8., -1.},
                                                                          {5., 7., -1.},
                                                                          {INFINITY, 7., 0.}})
  {
    EXPECT_DOUBLE_EQ(value_at(f, {x}), value) << x;
    EXPECT_DOUBLE_EQ(value_at(f.derivative(Variable::x), {x}), slope) << x;
  }
  EXPECT_TRUE(f.derivative(Variable::x).derivative(Variable::x).is_zero());
  EXPECT_TRUE(std::isnan(value_at(f, {NAN})));
}

TEST(Tables, FoldConstantsAndTakeOtherStates)
{
  EXPECT_TRUE(with(ramps, "f(f(1)) - 10").is_zero());
  const Formula k = with(ramps, "f(u)");
  EXPECT_FALSE(k.is_affine_in_state());
  EXPECT_TRUE(k.of(Formula::constant(1.)).is_constant());
  const Formula second =
      k.of(Formula::parse("x^3")).derivative(Variable::x).derivative(Variable::x);
  EXPECT_DOUBLE_EQ(value_at(second, {0.5}), 2. * 6. * 0.5);
}

TEST(Tables, ReproduceATrilinearFunctionWithItsDerivatives)
{
  const std::vector<Numbers> knots = {{-1., 0.2, 2.}, {0., 0.1, 0.5, 3.}, {-2., 2.}};
  const Formula exact = Formula::parse("(1 + 2*x) * (3 - y) * (z + 5) + x*z");
  Numbers values;
  for (const double x : knots[0])
    for (const double y : knots[1])
      for (const double z : knots[2])
        values.push_back(value_at(exact, {x, y, z}));
  for (const char *arguments : {"sin(x*y), x^2, t*y", "0.5, y, x", "t, 1, x*y"})
  {
    std::string list = arguments;
    std::replace(list.begin(), list.end(), ',', ';');
    Formula expected = Formula::parse("(1 + 2*a) * (3 - b) * (c + 5) + a*c", {"a", "b", "c"})
                           .of(Formula::parse(list));
    Formula found = with(table_of(knots, values), "f(" + std::string(arguments) + ")");
    for (const Variable by : {Variable::x, Variable::y, Variable::t, Variable::x, Variable::y})
    {
      const Event event = {0.7, 0.4, 0., 0.9};
      EXPECT_NEAR(value_at(found, event), value_at(expected, event), 1e-10) << arguments;
      found = found.derivative(by);
      expected = expected.derivative(by);
    }
  }
}

TEST(Tables, EnclosuresHoldAllValuesAndAreTightInOneArgument)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  Numbers knots;
  for (int i = 0; i < 40; ++i)
    knots.push_back(i % 7 == 1 ? knots.back() : (i + unit(random)) / 40.);
  for (const auto &[axes, text] :
       {std::pair(1, "f(x)"), {1, "f(x*y)^2"}, {2, "f(x, y)"}, {3, "f(y, 0.4, x)"}})
  {
    Numbers values(static_cast<std::size_t>(std::pow(knots.size(), axes)));
    std::generate(values.begin(), values.end(), [&] { return unit(random); });
    const Formula f = with(table_of(std::vector<Numbers>(axes, knots), values), text);
    Encloser encloser(f);
    for (int box = 0; box < 300; ++box)
    {
      const double x = 1.2 * unit(random) - 0.1;
      const double y = unit(random);
      const double half = std::pow(10., -3. * unit(random));
      encloser.set(Variable::y, {y, {y - half, y + half}, {0., half}});
      const Range found = encloser.enclose_along(Variable::x, {x - half, x + half}, 16)[0].range;
      for (int point = 0; point < 50; ++point)
        ASSERT_LE(found.distance(value_at(f, {x + half * (2. * unit(random) - 1.),
                                              y + half * (2. * unit(random) - 1.)})),
                  1e-12)
            << text;
    }
  }
  const Range wave =
      along_x(with(sampled(100'000, [](const double x) { return std::sin(4. * x); }), "f(x)"),
              {0.123456, 0.9})
          .range;
  EXPECT_NEAR(wave.low, std::sin(3.6), 1e-8);
  EXPECT_NEAR(wave.high, 1., 1e-8);
}

TEST(Tables, AKinkOnASideIsNoneAndOneInsideIsLocated)
{
  const Formula f = with(ramps, "f(2*x)");
  for (const Range span : {Range{0., 1.}, {1., 2.5}, {2.5, 9.}, {-3., 0.}})
  {
    EXPECT_FALSE(along_x(f, span).is_broken) << span.low;
    EXPECT_EQ(along_x(f, span).remainder, 0.) << span.low;
  }
  const Enclosure across = along_x(f, {2., 4.});
  EXPECT_TRUE(across.is_broken);
  EXPECT_NEAR(across.cut.position, -0.5, 1e-14);
  EXPECT_NEAR(along_x(f, {0.9, 1.1}).remainder, 10. - 3.6, 1e-7);
}

TEST(Tables, CollinearRowsAndTheRowsOfALongCurveAreNoCorners)
{
  EXPECT_EQ(
      sampled(5000, [](const double x) { return 300. + std::abs(x - 0.1); })->breaks(0).corners,
      (Numbers{0., 0.1, 1.}));
  const auto curve = [](const double x)
  { return 1e-6 * std::round(1e6 * (std::sin(7. * x) + std::abs(x - 0.37))); };
  const Shared long_curve = sampled(200'000, curve);
  const Numbers &corners = long_curve->breaks(0).corners;
  EXPECT_LT(corners.size(), 30U);
  EXPECT_NEAR(long_curve->breaks(0).corner_in({0.369, 0.371}).value_or(0.), 0.37, 1e-4);
  EXPECT_EQ(sampled(500, curve)->breaks(0).corners.size(), 501U);

  const Formula spiked = with(
      sampled(200'000, [&](const double x) { return curve(x) + (x == 0.625 ? 1. : 0.); }), "f(x)");
  EXPECT_GT(along_x(spiked, {0.6, 0.7}).remainder, 0.9);
}

TEST(Tables, JumpsAcrossAPlaneAreFound)
{
  EXPECT_EQ(find_jumps(plane_switches(with(ramps, "f(4*x) * y")), 0, {0., 3.}), Numbers{0.5});
}

TEST(Tables, AnExcessCountsOnlyWhereTheValueMatters)
{
  const auto excess = [](const std::string &text, const double x)
  { return value_at(table_excesses(with(ramps, text)).at(0).excess, {x}); };
  EXPECT_EQ(excess("2 + f(x)", 3.), 0.);
  EXPECT_EQ(excess("2 + f(x)", 8.), 3.);
  EXPECT_EQ(excess("f(x)", -1.), -1.);
  EXPECT_EQ(excess("x < 5 ? f(x) : 0", 8.), 0.);
  EXPECT_EQ(excess("(x < 5) * f(x)", 8.), 0.);
}

TEST(Tables, AWrongCallIsNamed)
{
  EXPECT_TRUE(contains(input_error_of([] { with(ramps, "f(x, y)"); }), "'f' takes 1 argument,"));
  EXPECT_TRUE(contains(input_error_of([] { with(ramps, "2*f"); }), "'f' needs parentheses"));
}
} // namespace
