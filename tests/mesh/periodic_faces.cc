#include "even_sides.h"
#include "measures.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

#include <cmath>

namespace residua
{
namespace
{
using Pairs = decltype(Periodicity::pairs);

CoarseMesh joined(const MeshDescription &description, const Pairs &pairs)
{
  return {description, description.dimension, {"a.msh"}, {pairs, {"a.prm", 7}}};
}

std::string refusal(const MeshDescription &description, const Pairs &pairs)
{
  return input_error_of([&] { joined(description, pairs); });
}

/// A part of a ring about the z axis, with square ends `bottom` and `top`.
MeshDescription sector(const int dimension, const double angle)
{
  MeshDescription mesh = box_with_even_sides(dimension, 4, 1);
  for (Coordinates &x : mesh.nodes)
    x = {(1 + x[0]) * std::cos(angle * x[1]), (1 + x[0]) * std::sin(angle * x[1]), x[2]};
  return mesh;
}

Coordinates centre_of(const CoarseMesh &mesh, const unsigned tree, const unsigned face)
{
  ReferenceGrid grid = {{{0.5}, {0.5}, {0.5}}};
  grid[face / 2][0] = face % 2;
  std::vector<MappedPoint> points;
  mesh.map({tree}, grid, points);
  return points[0].x;
}

TEST(PeriodicFaces, JoinedBoundariesVanish)
{
  const MeshDescription box = box_with_even_sides(3, 2, 0);
  EXPECT_EQ(faces_by_boundary(joined(box, {{"left", "right"}, {"5", "back"}})),
            (FaceCounts{{"bottom", 4}, {"top", 4}}));
  EXPECT_TRUE(joined(box_with_even_sides(1, 1, 0), {{"left", "right"}}).boundaries().empty());
}

TEST(PeriodicFaces, SectorsTurnAboutTheirAxis)
{
  for (const int dimension : {2, 3})
    for (const double angle : {0.01, 1., M_PI / 2, M_PI, 4.})
    {
      const CoarseMesh mesh = joined(sector(dimension, angle), {{"bottom", "top"}});
      for (unsigned tree = 0; tree < mesh.size(); ++tree)
        for (unsigned number = 0; number < faces_per_cell(dimension); ++number)
          if (const CoarseFace &face = mesh.face(tree, number); face.neighbor)
          {
            const Coordinates a = centre_of(mesh, tree, number);
            const Coordinates b = centre_of(mesh, face.neighbor->cell, face.neighbor->face);
            EXPECT_NEAR(std::hypot(a[0], a[1]), std::hypot(b[0], b[1]), 1e-14) << angle;
            EXPECT_NEAR(a[2], b[2], 1e-14) << angle;
          }
    }
}

TEST(PeriodicFaces, ToleranceFollowsTheSizeOfFaces)
{
  for (const double size : {1e-9, 1., 1e9})
    for (const double error : {1e-6, 1e-3})
    {
      MeshDescription box = box_with_even_sides(2, 2, 0);
      box.nodes[3][1] += error;
      for (Coordinates &x : box.nodes)
        x = {size * x[0], size * x[1], 0};
      EXPECT_EQ(refusal(box, {{"left", "right"}}).empty(), error < 1e-4);
    }
}

TEST(PeriodicFaces, RefusesBadPairs)
{
  MeshDescription box = random_box(2, 3, 0.15, true, 0);
  EXPECT_TRUE(contains(refusal(box, {{"left", "right"}}),
                       "a.prm:7: boundaries 'left' and 'right' do not match: no translation"));
  EXPECT_TRUE(contains(refusal(box, {{"left", "rihgt"}}), "Did you mean 'right'?"));
  EXPECT_TRUE(contains(refusal(box, {{"left", "0"}}), "a.prm:7: boundary '0' is used twice"));
  EXPECT_TRUE(contains(refusal(box_with_even_sides(2, 1, 0), {{"left", "right"}, {"top", "left"}}),
                       "'left' is used twice"));
  box.faces.erase(box.faces.begin());
  EXPECT_TRUE(contains(refusal(box, {{"left", "right"}}), "they have 2 and 3 faces"));
}
} // namespace
} // namespace residua
