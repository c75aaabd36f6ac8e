#include "run_case.h"
#include "support/input_error.h"

#include <cmath>

namespace
{
using Settings = std::vector<std::string>;

/// The orders in L2 and H1 between two levels.
std::array<double, 2> orders(const int dimension, const int degree, const int level, Settings mesh)
{
  mesh.push_back("Discretization/Degree=" + std::to_string(degree));
  mesh.emplace_back();
  std::vector<Summary> runs;
  for (const int refinements : {level, level + 1})
  {
    mesh.back() = "Mesh/Refinements=" + std::to_string(refinements);
    runs.push_back(run_settings(manufactured(
        dimension, dimension == 2 ? "sin(3*x + 1) * cos(2*y)" : "sin(2*x + 1) * cos(y + z)",
        mesh)));
  }
  return {std::log2(runs[0]["/errors/u/L2"] / runs[1]["/errors/u/L2"]),
          std::log2(runs[0]["/errors/u/H1"] / runs[1]["/errors/u/H1"])};
}

TEST(CurvedMeshes, GiveTheFullOrder)
{
  const auto expect_full =
      [](const int dimension, const int degree, const int level, const std::string &mesh)
  {
    const auto [l2, h1] = orders(dimension, degree, level, {mesh});
    EXPECT_NEAR(l2, degree + 1, 0.25) << mesh;
    EXPECT_NEAR(h1, degree, 0.15) << mesh;
  };
  for (const int degree : {1, 2, 3, 4})
  {
    expect_full(2, degree, 1, "Mesh/File=" PARAMETER_FILES "/poisson/two_materials.msh");
    expect_full(2, degree, 3, "Mesh/Generator=disc");
  }
  for (const int degree : {2, 3})
    expect_full(3, degree, 1, "Mesh/File=" TEST_FILES "/ball.msh");
}

TEST(CurvedMeshes, HoldALinearSolutionAtTheGeometrysOrder)
{
  EXPECT_LT(run_settings(manufactured(3, "1 + x + 2*y + 3*z",
                                      {"Mesh/File=" TEST_FILES "/ball.msh"}))["/errors/u/H1"],
            1e-9);
}

TEST(Materials, AreToldApartByNameAndId)
{
  const Summary by_name = run_shipped("poisson/two_materials.prm");
  EXPECT_LT(by_name["/errors/u/L2"], 1e-5);
  for (const std::string test : {"material == 2", "material(2)", "1 - material(\"coat\")"})
    EXPECT_EQ(run_shipped("poisson/two_materials.prm",
                          {"Equation/Diffusivity=" + test + " ? 100 : 1"})["/integrals/u"],
              by_name["/integrals/u"]);
  EXPECT_TRUE(contains(
      input_error_of(
          [] { run_shipped("poisson/two_materials.prm", {"Equation/Source=material(cor)"}); }),
      "no material 'cor'. Did you mean 'core'?"));
}

double measure(const int dimension, Settings mesh)
{
  mesh.insert(mesh.end(), {"Dimension=" + std::to_string(dimension),
                           "Boundary default/Type=dirichlet", "Discretization/Degree=1"});
  return run_settings(mesh)["/measure"];
}

TEST(Generators, HaveTheExactMeasure)
{
  EXPECT_NEAR(measure(2, {"Mesh/Generator=disc", "Mesh/Radius=2"}), 4 * M_PI, 1e-12);
  EXPECT_NEAR(measure(3, {"Mesh/Generator=disc", "Mesh/Depth=3", "Mesh/Cells in depth=2"}),
              3 * M_PI, 1e-12);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=annulus", "Mesh/Refinements=1"}), 0.75 * M_PI, 1e-12);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=cylinder", "Mesh/Far field=10"}), 99.75 * M_PI, 1e-10);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=bump"}), 2.4 - 0.0125 * std::sqrt(M_PI), 1e-13);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=forward-step"}), 2.52, 1e-13);
  EXPECT_NEAR(measure(2, {"Mesh/Generator=deal-ii", "Mesh/Function=hyper_shell",
                          "Mesh/Arguments=0, 0 : 1 : 2 : 8 : true"}),
              3 * M_PI, 1e-9);
}

/// By the divergence theorem, the flux -x nx through the wall is the section's area. A pure
/// Neumann problem with that flux alone is refused, and the message gives the integral.
TEST(Generators, NacaSectionHasItsArea)
{
  const auto mismatch = [](const std::string &digits)
  {
    const std::string message = input_error_of(
        [&]
        {
          run_settings({"Mesh/Generator=naca", "Mesh/Digits=" + digits,
                        "Boundary default/Type=neumann", "Boundary wall/Type=neumann",
                        "Boundary wall/Value=-x * nx"});
        });
    return std::stod(message.substr(message.find("mismatch is ") + 12));
  };
  const double area = 10 * (0.2969 / 1.5 - 0.1260 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5);
  EXPECT_NEAR(mismatch("0012"), 0.12 * area, 1e-7);
  // Thickness is laid off at right angles to the mean line, which is a little longer than the
  // chord.
  for (const auto &[digits, thickness] :
       {std::pair("2412", 0.12), std::pair("6409", 0.09), std::pair("4424", 0.24)})
    EXPECT_NEAR(mismatch(digits) / (thickness * area), 1.005, 0.005) << digits;
}

TEST(Generators, BoxIsGradedAndCutIntoSimplices)
{
  for (const int dimension : {2, 3})
    for (const std::string diagonal : {"rising", "falling"})
    {
      const Summary run =
          run_settings({"Dimension=" + std::to_string(dimension), "Mesh/Cells=2", "Mesh/Grading=3",
                        "Mesh/Cell shape=simplex", "Mesh/Diagonal=" + diagonal,
                        "Equation/Exact solution=x + 2*y",
                        std::string("Boundary left, right, bottom, top") +
                            (dimension == 3 ? ", back, front" : "") + "/Value=exact"});
      EXPECT_EQ(run["/cells"], dimension == 2 ? 4 * 2 * 3 : 8 * 6 * 4);
      EXPECT_LT(run["/errors/u/H1"], 1e-9);
    }
  // Cells of 1/7, 2/7 and 4/7 hold this function.
  EXPECT_LT(run_settings({"Dimension=1", "Mesh/Cells=3", "Mesh/Grading=4",
                          "Equation/Diffusivity=x < 3/7 ? 1 : 2",
                          "Equation/Exact solution=min(2*x, x + 3/7)",
                          "Boundary default/Value=exact"})["/errors/u/H1"],
            1e-10);
}
} // namespace
