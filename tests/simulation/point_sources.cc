#include "modelling.h"

namespace
{
/// Green's function of an interval is 2 x (1 - 0.3) up to the source.
TEST(PointSources, AreExactIn1D)
{
  const Settings rod = {"Dimension=1", "Equation/Point sources=0.3 : 2", "Boundary default/Value=0",
                        "Output/Points=0.2"};
  for (const Settings &mesh : {Settings{"Mesh/Cells=10"},
                               {"Adaptivity/Strategy=hp"},
                               continuous + Settings{"Mesh/Cells=10"}})
  {
    const Summary summary = run_settings(rod + mesh);
    EXPECT_EQ(summary.status, "done");
    EXPECT_NEAR(summary["/points/u/0"], 0.28, 1e-10);
  }
}

/// In a cell, and on a vertex. On the axis, the source is a point in 3D.
TEST(PointSources, GiveTheFundamentalSolution)
{
  const Settings plane = {"Mesh/Cells=8", "Discretization/Degree=3", "Output/Points=0.9, 0.9"};
  for (const Settings &space : trial_spaces)
    for (const double x : {0.25, 0.3})
    {
      const std::string distance = fmt::format("sqrt((x - {})^2 + (y - 0.25)^2)", x);
      const Summary summary =
          run_settings(plane + space + quantity("out", "flux") +
                       Settings{fmt::format("Equation/Point sources={}, 0.25 : 2*pi", x),
                                "Boundary default/Value=-log(" + distance + ")"});
      EXPECT_NEAR(summary["/points/u/0"], -std::log(std::hypot(0.9 - x, 0.65)), 1e-5);
      EXPECT_NEAR(value_of(summary, "out"), 2. * M_PI, 1e-10);
    }
  EXPECT_NEAR(
      run_settings(plane +
                   Settings{"Coordinates=axisymmetric", "Equation/Point sources=0.45, 0 : 4*pi",
                            "Boundary default/Value=1/sqrt((x - 0.45)^2 + y^2)"})["/points/u/0"],
      1. / std::hypot(0.45, 0.9), 1e-5);
}

/// Diffusion keeps the integral of x u while the walls are far, so that is the integral of the
/// source's strength times its position.
TEST(PointSources, MayMove)
{
  for (const std::string scheme : {"dg", "runge-kutta", "red-black"})
  {
    const Summary summary = run_settings(
        quantity("centre", "integral", {"Value=x*u"}) +
        Settings{"Mesh/Cells=16, 4", "Equation/Name=heat", "Equation/Diffusivity=1e-5",
                 "Equation/Point sources=0.4 + 0.2*t, 0.4 : 3; t < 2 ? 0.5 : 0, 0.5 : 1",
                 "Boundary default/Type=neumann", "Time/Scheme=" + scheme, "Time/Step=0.05"});
    // The splitting conserves only to its order.
    EXPECT_NEAR(summary["/integrals/u"], 4., scheme == "red-black" ? 1e-4 : 1e-10) << scheme;
    EXPECT_NEAR(value_of(summary, "centre"), 2., scheme == "red-black" ? 0.02 : 1e-6) << scheme;
  }
}

/// It is inside for 1/1000 of the run, and then for two halves of a circle.
TEST(PointSources, AddAllThatTheyBringWhileInside)
{
  for (const auto &[path, inside] :
       {std::pair("100*(t - 3.3), 0.4", 0.01), {"0.5 + 0.3*cos(0.4*pi*t), 0.3*sin(0.4*pi*t)", 5.}})
    for (const std::string scheme : {"dg", "crank-nicolson", "runge-kutta"})
    {
      const Summary summary =
          run_settings({"Equation/Diffusivity=1e-3", "Boundary default/Type=neumann",
                        fmt::format("Equation/Point sources={} : 1", path), "Time/Scheme=" + scheme,
                        "Time/End time=10", "Time/Step=0.7"});
      EXPECT_NEAR(summary["/integrals/u"] / inside, 1., 1e-5) << scheme;
    }
}

TEST(PointSources, MeetAToleranceInTheFadedNorm)
{
  const Settings plane = {"Equation/Point sources=0.3, 0.4 : 2*pi",
                          "Equation/Exact solution=-log((x - 0.3)^2 + (y - 0.4)^2)/2"};
  const Settings on_axis = {"Coordinates=axisymmetric", "Equation/Point sources=0.3, 0 : 4*pi",
                            "Equation/Exact solution=1/sqrt((x - 0.3)^2 + y^2)"};
  for (const Settings &source : {plane, plane + continuous + triangles, on_axis})
  {
    const Summary summary =
        run_settings(source + Settings{"Boundary default/Value=exact", "Adaptivity/Strategy=hp",
                                       "Adaptivity/Relative tolerance=1e-3"});
    EXPECT_EQ(summary.status, "done");
    EXPECT_LE(summary["/accuracy/true_error"], summary["/accuracy/error"]);
    EXPECT_GE(summary["/accuracy/true_error"], 0.1 * summary["/accuracy/error"]);
  }
}

TEST(PointSources, FaultsAreNamed)
{
  for (const auto &[text, message] : std::vector<std::pair<std::string, std::string>>{
           {"0.5, 0.5", "':' is missing"},
           {"0.5 : 1", "it needs 2 coordinates, but has 1"},
           {"0.5, 0.5 : 1, 2", "it needs 1 strength, but has 2"},
           {"0.5, y : 1", "not on the place"},
           {"0.5, 0.5 : 1; 2, 0.5 : 1", "point 2 of 'Point sources' lies outside"}})
    EXPECT_TRUE(contains(refusal_of({"Boundary default/Value=0", "Equation/Point sources=" + text}),
                         message));
}
} // namespace
