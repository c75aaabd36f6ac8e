#pragma once

#include "simulation/modelling.h"

/// The quantity `q`, as the only goal.
inline Settings goal(const std::string &type, const Settings &keys = {})
{
  return quantity("q", type, keys) + Settings{"Adaptivity/Goal=q"};
}

inline Settings within(const double tolerance)
{
  return {fmt::format("Adaptivity/Tolerance={}", tolerance)};
}

/// Runs to a tolerance, which the claim must meet, and the true error the claim.
inline Summary expect_goal(const Settings &settings, const double value, const double tolerance)
{
  SCOPED_TRACE(testing::PrintToString(settings));
  Summary run = run_settings(settings + within(tolerance));
  EXPECT_EQ(run.status, "done");
  EXPECT_EQ(run["/accuracy/checked"], 1.);
  EXPECT_LE(run["/quantities/q/error"], tolerance);
  EXPECT_NEAR(value_of(run, "q"), value, run["/quantities/q/error"]);
  return run;
}

/// -u'' = 1 on the unit square.
inline const Settings torsion = {"Equation/Source=1", "Boundary default/Value=0", "Mesh/Cells=2"};

/// The integral of that u, by its sine series.
inline double torsion_integral()
{
  double sum = 1. / 12.;
  for (int n = 1; n < 2000; n += 2)
    sum -= 16. / std::pow(n * M_PI, 5) * std::tanh(n * M_PI_2);
  return sum;
}
