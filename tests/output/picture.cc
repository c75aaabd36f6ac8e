#include "output/picture.h"

#include "mesh/forest/mesh.h"
#include "operator/sampler.h"
#include "parameters/parameter_file.h"
#include "plugin/registry.h"

#include <gtest/gtest.h>

#include <cstring>

namespace
{
using namespace residua;

/// The patches of u = x + 2 y + 4 z on the unit box must cover it and show that function.
void expect_true_picture(const std::vector<std::string> &settings, const unsigned refinements,
                         const double tolerance)
{
  Parameters root = ParameterFile::from_text("", "case.prm", settings).root();
  const int dim = root.dimension();
  const auto coarse =
      std::make_shared<CoarseMesh>(make_plugin<MeshGenerator>("box", root, {})->generate(), dim,
                                   Location(), Periodicity(), Simplices::native_if_all);
  const Mesh mesh(coarse, refinements, Communicator(MPI_COMM_SELF));
  const Space space(mesh.local(), std::vector<int>(mesh.local()->owned, 2), 1);
  const Picture picture(
      space, interpolate(space, Formula::parse(dim == 2 ? "x + 2*y" : "x + 2*y + 4*z"), 0.),
      Formula::variable(Variable::state));
  EXPECT_LE(picture.bytes.size(), Picture::most_bytes + 1000);

  double area = 0.;
  double error = 0.;
  for (const char *patch = picture.bytes.data();
       patch < picture.bytes.data() + picture.bytes.size();
       patch += 36 + 2 * power(patch[1] + 1, 2))
  {
    std::array<float, 8> p = {};
    std::uint16_t first = 0;
    std::memcpy(p.data(), patch + 4, 32);
    std::memcpy(&first, patch + 36, 2);
    area += 0.5 * std::abs((p[6] - p[0]) * (p[5] - p[3]) - (p[7] - p[1]) * (p[4] - p[2]));
    const auto [least, greatest] = picture.ranges[0];
    error = std::max(error, std::abs(least + (greatest - least) * first / 65534. - p[0] - 2 * p[1] -
                                     4 * picture.height));
  }
  EXPECT_NEAR(area, 1., tolerance);
  EXPECT_LT(error, tolerance);
}

TEST(Picture, ShowsCellsAndTheirCuts)
{
  for (const char *dimension : {"Dimension=2", "Dimension=3"})
    for (const char *shape : {"Cell shape=box", "Cell shape=simplex"})
      expect_true_picture({dimension, shape, "Cells=3", "Distortion=0.2"}, 0, 1e-4);
}

TEST(Picture, MergesTheCellsOfALargeMesh)
{
  expect_true_picture({}, 9, 0.05);
}
} // namespace
