#include "run_case.h"
#include "support/input_error.h"

#include <residua/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>

namespace
{
using Settings = std::vector<std::string>;

Summary run_problem(const std::string &problem, const std::string &degree, const std::string &step,
                    Settings settings)
{
  settings.insert(settings.end(),
                  {"Study/Refine=none", "Time/Degree=" + degree, "Time/Step=" + step});
  return run_shipped("heat/time_dg_" + problem + ".prm", settings);
}

void expect_to_match(const Summary &run, const std::string &error, const std::string &text)
{
  if (text.empty())
    return;
  const double expected = std::stod(text);
  EXPECT_NEAR(run["/errors/u/" + error], expected, 1e-3 * expected + 4e-10) << error;
}

TEST(TimeDg, GivesThePublishedErrors)
{
  const auto table = read_columns(TEST_FILES "/time_dg_published.csv");
  ASSERT_EQ(table.at("q").size(), 65);
  for (std::size_t row = 0; row < table.at("q").size(); ++row)
  {
    SCOPED_TRACE(row);
    const auto field = [&](const std::string &column) { return table.at(column)[row]; };
    expect_to_match(run_problem(field("problem"), field("q"), field("tau"),
                                {"Time/Quadrature points=" + field("radau_points")}),
                    field("quantity") == "end" ? "L2" : "L2_last_radau", field("published"));
  }
}

TEST(TimeDg, AgreesWithAnIndependentProgram)
{
  const auto table = read_columns(TEST_FILES "/time_dg.csv");
  ASSERT_GT(table.at("q").size(), 70);
  for (std::size_t row = 0; row < table.at("q").size(); ++row)
  {
    SCOPED_TRACE(row);
    const auto field = [&](const std::string &column) { return table.at(column)[row]; };
    const Summary run =
        run_problem(field("problem"), field("q"), field("tau"),
                    field("rhs_rule") == "exact"
                        ? Settings{"Time/Quadrature=gauss", "Time/Quadrature points=10"}
                        : Settings());
    expect_to_match(run, "L2", field("end_error"));
    expect_to_match(run, "L2_step", field("sup_10pts_incl_both_ends"));
    expect_to_match(run, "L2_radau", field("max_interior_radau"));
    expect_to_match(run, "L2_last_radau", field("last_interior_radau"));
  }
}

/// Nonlinear, with coefficients in t, and exact in space.
Summary study_in_time(Settings settings)
{
  settings.insert(settings.begin(),
                  {"Dimension=1", "Equation/Name=convection-diffusion", "Equation/Diffusivity=0",
                   "Discretization/Degree=1", "Equation/Exact solution=1 / (2 - sin(2*t))",
                   "Equation/Source=2*cos(2*t) * u^2", "Boundary default/Type=outflow",
                   "Study/Refine=time", "Study/Levels=2", "Solver/Tolerance=1e-15"});
  return run_settings(settings);
}

TEST(TimeDg, HasItsThreeOrders)
{
  for (const int q : {0, 1, 2, 3})
  {
    const Summary run =
        study_in_time({"Time/Scheme=dg", fmt::format("Time/Degree={}", q), "Time/End time=1.5",
                       q < 3 ? "Time/Step=1/64" : "Time/Step=1/16"});
    EXPECT_GT(run.convergence.at("errors_u_L2_order")[0], 2 * q + 1 - 0.25) << q;
    EXPECT_NEAR(run.convergence.at("errors_u_L2_step_order")[0], q + 1, 0.25) << q;
    if (q > 0)
    {
      EXPECT_NEAR(run.convergence.at("errors_u_L2_radau_order")[0], q + 2, 0.25) << q;
    }
  }
}

TEST(TimeSchemes, HaveTheirOrders)
{
  const std::vector<std::pair<Settings, int>> schemes = {
      {{"Time/Scheme=backward-euler"}, 1},
      {{"Time/Scheme=crank-nicolson"}, 2},
      {{"Time/Scheme=forward-euler"}, 1},
      {{"Time/Scheme=runge-kutta"}, 3},
      {{"Time/Scheme=runge-kutta", "Time/Order=4"}, 4}};
  for (auto [settings, order] : schemes)
  {
    settings.emplace_back("Time/Step=1/256");
    EXPECT_NEAR(study_in_time(settings).convergence.at("errors_u_L2_order")[0], order, 0.15)
        << settings[0];
  }
}

TEST(TimeSchemes, HitTheOutputTimesAndTheEnd)
{
  for (const char *step : {"0.07", "auto"})
    for (const char *scheme : {"dg", "runge-kutta"})
    {
      const Summary run = study_in_time({"Study/Refine=none", fmt::format("Time/Scheme={}", scheme),
                                         fmt::format("Time/Step={}", step), "Output/Interval=0.3"});
      const std::vector<double> &times = run.statistics.at("time");
      EXPECT_EQ(times.size(), run["/steps"]);
      for (const double time : {0.3, 2 * 0.3, 3 * 0.3, 1.})
        EXPECT_EQ(std::count(times.begin(), times.end(), time), 1)
            << scheme << ' ' << step << ' ' << time;
    }
}

/// The start is rough, so every mode is there to grow, and the exact L2 norm can only fall.
Summary run_rough(const int dimension, const int degree, const Settings &more)
{
  Settings settings = {fmt::format("Dimension={}", dimension),
                       fmt::format("Discretization/Degree={}", degree),
                       "Equation/Name=convection-diffusion",
                       "Equation/Exact solution=0",
                       dimension > 2 ? "Mesh/Cells=2" : "Mesh/Cells=6",
                       "Mesh/Distortion=0.2",
                       "Mesh/Periodic=left:right",
                       "Boundary default/Value=0",
                       "Time/Max step=1e9",
                       std::string("Equation/Initial condition=sin(1e4*x^2") +
                           (dimension > 1 ? " + 1e3*y^2)" : ")")};
  settings.insert(settings.end(), more.begin(), more.end());
  return run_settings(settings);
}

TEST(ExplicitSchemes, ChooseAStableStep)
{
  const std::vector<Settings> schemes = {{"Time/Scheme=runge-kutta"},
                                         {"Time/Scheme=forward-euler"},
                                         {"Time/Scheme=runge-kutta", "Time/Order=4"}};
  for (const int dimension : {1, 2, 3})
    for (const int degree :
         dimension < 3 || runs_long_cases() ? std::vector{1, 2, 5} : std::vector{2})
      for (const Settings &scheme :
           dimension == 1 || runs_long_cases() ? schemes : std::vector<Settings>{schemes[0]})
        for (Settings terms :
             {Settings{"Equation/Diffusivity=0",
                       "Equation/Velocity=" + std::string("1; 2; 1").substr(0, 3 * dimension - 2)},
              {"Equation/Diffusivity=2e-3", "Discretization/Method=sipg"},
              {"Equation/Diffusivity=2e-3", "Discretization/Method=nipg"},
              {"Equation/Diffusivity=0", "Equation/Reaction=1000*(1 + x)"}})
        {
          terms.insert(terms.end(), scheme.begin(), scheme.end());
          EXPECT_LT(run_rough(dimension, degree, terms)["/errors/u/L2"], 1.)
              << dimension << ' ' << degree << ' ' << fmt::format("{}", fmt::join(terms, " "));
        }
}

TEST(ExplicitSchemes, RefuseAStepBeyondTheLimitAndNameAStableOne)
{
  std::string message;
  const auto run_with = [](const std::string &step)
  {
    return run_rough(2, 2,
                     {"Time/Scheme=forward-euler", "Time/End time=0.02", "Time/Step=" + step});
  };
  try
  {
    run_with("1e-3");
  }
  catch (const residua::ComputationError &error)
  {
    message = error.what();
  }
  const std::string lead = "A stable step is ";
  ASSERT_TRUE(contains(message, lead));
  const double stable = std::stod(message.substr(message.find(lead) + lead.size()));
  EXPECT_LT(run_with(fmt::to_string(stable))["/errors/u/L2"], 1.);
  EXPECT_THROW(run_with(fmt::to_string(3. * stable)), residua::ComputationError);
}

TEST(Study, FindsTheOrdersInSpaceAndRefusesWhatItCannotDo)
{
  const Summary run = run_settings(
      manufactured(2, "sin(x + 2*y)", {"Mesh/Cells=4", "Study/Refine=space", "Study/Levels=3"}));
  EXPECT_EQ(run.convergence.at("cells"), (std::vector<double>{16, 64, 256}));
  EXPECT_NEAR(run.convergence.at("errors_u_L2_order").back(), 3., 0.1);
  EXPECT_NEAR(run.convergence.at("errors_u_H1_order").back(), 2., 0.1);
  EXPECT_EQ(run_settings(manufactured(2, "x^4", {"Study/Refine=degree", "Study/Levels=3"}))
                .convergence.at("degree"),
            (std::vector<double>{2, 3, 4}));

  const auto refusal = [](const Settings &settings)
  { return input_error_of([&] { run_settings(manufactured(1, "x", settings)); }); };
  EXPECT_TRUE(contains(refusal({"Study/Refine=time"}), "no step to halve"));
  EXPECT_TRUE(
      contains(refusal({"Study/Refine=time", "Time/Scheme=dg"}), "needs a number for Time/Step"));
  EXPECT_TRUE(contains(refusal({"Study/Refine=degree", "Study/Levels=12"}), "a degree above 10"));
  EXPECT_TRUE(
      contains(refusal({"Time/Scheme=dg", "Time/Quadrature points=2"}), "needs at least 3 points"));
}
} // namespace
