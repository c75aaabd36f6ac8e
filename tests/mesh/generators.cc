#include "measures.h"
#include "parameters/parameter_file.h"
#include "plugin/registry.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace residua
{
namespace
{
CoarseMesh generate(const int dimension, const std::string &keys)
{
  const ParameterFile file =
      ParameterFile::from_text("set Dimension = " + std::to_string(dimension) + "\n" + keys);
  Parameters root = file.root();
  const auto generator = select_plugin<MeshGenerator>(root, "Generator", "box", "");
  file.finish();
  return {generator->generate(), dimension, {}};
}

std::string refusal(const int dimension, const std::string &keys)
{
  return input_error_of([&] { generate(dimension, keys); });
}

TEST(Box, HasItsCornersCellsAndSides)
{
  const CoarseMesh mesh =
      generate(3, "set Lower corner = -1\nset Upper corner = 0.3, 1, 2\nset Cells = 2, 3, 4");
  EXPECT_EQ(mesh.size(), 24U);
  EXPECT_EQ(mesh.turned_cells(), 0U);
  EXPECT_EQ(mesh.nodes().back(), (Coordinates{0.3, 1, 2}));
  EXPECT_NEAR(measure_of(mesh), 1.3 * 2 * 3, 1e-13);
  EXPECT_EQ(
      faces_by_boundary(mesh),
      (FaceCounts{
          {"left", 12}, {"right", 12}, {"bottom", 8}, {"top", 8}, {"back", 6}, {"front", 6}}));
  for (unsigned side = 0; side < 6; ++side)
    EXPECT_EQ(mesh.boundaries()[mesh.face(side % 2 == 0 ? 0 : 23, side).boundary].id, side);
  EXPECT_EQ(faces_by_boundary(generate(1, "")), (FaceCounts{{"left", 1}, {"right", 1}}));
}

TEST(Box, DistortionKeepsTheDomainAndRepeats)
{
  for (const int dimension : {2, 3})
  {
    const std::string keys = "set Cells = 8\nset Distortion = 0.25";
    const CoarseMesh mesh = generate(dimension, keys);
    EXPECT_FALSE(mesh.is_affine(0));
    EXPECT_NEAR(measure_of(mesh), 1, 1e-13);
    EXPECT_EQ(mesh.nodes(), generate(dimension, keys).nodes());
  }
}

TEST(Box, RefusesBadValues)
{
  EXPECT_TRUE(contains(refusal(2, "set Cells = 0"), "whole number"));
  EXPECT_TRUE(contains(refusal(2, "set Cells = 2, 2.5"), "whole number"));
  EXPECT_TRUE(contains(refusal(3, "set Cells = 1e9"), "at most 20 million"));
  EXPECT_TRUE(contains(refusal(2, "set Lower corner = 0, 1"), "case.prm:2"));
  EXPECT_TRUE(contains(refusal(2, "set Distortion = 0.5"), "below 0.5"));
}

TEST(LShape, LacksOneQuadrantOrOctant)
{
  const std::string keys = "set Generator = l-shape";
  for (const int dimension : {2, 3})
  {
    const CoarseMesh mesh = generate(dimension, keys);
    EXPECT_NEAR(measure_of(mesh), dimension == 2 ? 3 : 7, 1e-14);
    EXPECT_EQ(faces_by_boundary(mesh),
              (FaceCounts{{"outer", dimension == 2 ? 6 : 21}, {"reentrant", dimension}}));
    const Coordinates missing = {1, -1, dimension - 2.};
    EXPECT_EQ(std::count(mesh.nodes().begin(), mesh.nodes().end(), missing), 0);
  }
  EXPECT_TRUE(contains(refusal(1, keys), "needs Dimension 2 or 3"));
}
} // namespace
} // namespace residua
