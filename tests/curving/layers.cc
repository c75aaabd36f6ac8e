#include "curving/curving.h"
#include "curving/formula_surfaces.h"
#include "mesh/measures.h"
#include "parameters/parameter_file.h"
#include "support/input_error.h"

#include <cmath>

namespace
{
using namespace residua;
using Shape = MeshDescription::Shape;

struct Ring
{
  std::vector<double> radii;
  Shape shape = Shape::box;
  /// Layers along z, from 0 to 1; none in 2D.
  std::size_t storeys = 0;
  /// The angle by which the layers turn on each unit of the radius.
  double twist = 0.;
};

/// Straight cells between octagons, with the boundaries inner and outer.
MeshDescription describe(const Ring &ring)
{
  constexpr std::size_t sides = 8;
  const std::size_t circles = ring.radii.size();
  MeshDescription mesh;
  mesh.dimension = ring.storeys > 0 ? 3 : 2;
  mesh.boundaries = {{1, "inner"}, {2, "outer"}};
  for (std::size_t k = 0; k <= ring.storeys; ++k)
    for (const double radius : ring.radii)
      for (std::size_t i = 0; i < sides; ++i)
      {
        const double angle = 2. * M_PI * i / sides + ring.twist * radius;
        mesh.nodes.push_back({radius * std::cos(angle), radius * std::sin(angle),
                              k > 0 ? 1. * k / ring.storeys : 0.});
      }
  for (std::size_t k = 0; k < std::max<std::size_t>(ring.storeys, 1); ++k)
  {
    const auto node = [&](const std::size_t i, const std::size_t j)
    { return (k * circles + j) * sides + i % sides; };
    const auto raised = [&](std::vector<std::size_t> nodes)
    {
      for (std::size_t n = 0, count = nodes.size(); ring.storeys > 0 && n < count; ++n)
        nodes.push_back(nodes[n] + circles * sides);
      return nodes;
    };
    for (std::size_t i = 0; i < sides; ++i)
    {
      for (std::size_t j = 0; j + 1 < circles; ++j)
      {
        const std::vector<std::size_t> box = {node(i, j), node(i, j + 1), node(i + 1, j),
                                              node(i + 1, j + 1)};
        for (const std::vector<std::size_t> &nodes :
             ring.shape == Shape::box ? std::vector<std::vector<std::size_t>>{box}
                                      : std::vector<std::vector<std::size_t>>{
                                            {box[0], box[1], box[3]}, {box[0], box[3], box[2]}})
          mesh.cells.push_back({raised(nodes), mesh.cells.size() + 1, ring.shape});
      }
      mesh.faces.push_back({raised({node(i, 0), node(i + 1, 0)}), 0});
      mesh.faces.push_back({raised({node(i, circles - 1), node(i + 1, circles - 1)}), 1});
    }
  }
  return mesh;
}

CoarseMesh curved(MeshDescription mesh, const std::string &surfaces,
                  const std::optional<double> deviation = {})
{
  const ParameterFile file = ParameterFile::from_text(
      "set Dimension = " + std::to_string(mesh.dimension) + "\nset Surfaces = " + surfaces);
  Parameters section = file.root();
  const FormulaSurfaces key(section);
  file.finish();
  curve_onto(*key.on(mesh, nullptr), {deviation}, key.where, mesh);
  return {mesh, mesh.dimension, key.where};
}

/// Of the Jacobian determinant, in any cell, over that in the cell's middle.
double least_stretch(const CoarseMesh &mesh)
{
  const std::vector<double> line = {0., 0.2, 0.4, 0.6, 0.8, 1.};
  double least = 1.;
  std::vector<MappedPoint> points;
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
  {
    const double middle =
        signed_measure(mesh.map(mesh.root(tree), {0.5, 0.5, 0.5}).axes, mesh.dimension());
    mesh.map(mesh.root(tree), {line, line, line}, points);
    for (const MappedPoint &point : points)
      least = std::min(least, signed_measure(point.axes, mesh.dimension()) / middle);
  }
  return least;
}

const std::string circles = "inner : x^2 + y^2 - 1; outer : sqrt(x^2 + y^2) - 2";

/// The chords lie 0.08 from the inner circle, which is 80,000 first layers.
TEST(Curving, BendsThinLayersWithTheirWalls)
{
  const std::vector<double> radii = {1., 1.000001, 1.0001, 1.01, 1.1, 1.5, 1.9, 1.999, 1.99999, 2.};
  for (const Ring &ring :
       {Ring{radii}, Ring{radii, Shape::simplex}, Ring{radii, Shape::box, 0, 0.4},
        Ring{radii, Shape::box, 2}, Ring{{1., 1.000001, 1.1, 2.}, Shape::prism, 2}})
  {
    const CoarseMesh mesh = curved(describe(ring), circles);
    const double tolerance = ring.storeys > 0 ? 1e-7 : 1e-10;
    EXPECT_LT(mesh.greatest_deviation(), tolerance);
    EXPECT_NEAR(measure_of(mesh, 2), 3. * M_PI, 10. * tolerance);
    EXPECT_GT(least_stretch(mesh), 0.3);
  }
}

TEST(Curving, BendsAShellThatIsThinnerThanItsBulge)
{
  const std::vector<double> radii = {1., 1.0001, 1.005, 1.0099, 1.01};
  for (const Ring &ring : {Ring{radii}, Ring{radii, Shape::simplex}, Ring{radii, Shape::box, 3}})
  {
    const CoarseMesh mesh =
        curved(describe(ring), "inner : x^2 + y^2 - 1; outer : x^2 + y^2 - 1.01^2");
    EXPECT_NEAR(measure_of(mesh, 2), 0.0201 * M_PI, 1e-8);
    EXPECT_GT(least_stretch(mesh), 0.3);
  }
}

TEST(Curving, LeavesTheOtherWallsAndMovesRoundedCornersOntoTheShape)
{
  const CoarseMesh mesh = curved(describe({{1.001, 1.00101, 1.05, 1.2}}), "inner : x^2 + y^2 - 1");
  EXPECT_NEAR(measure_of(mesh, 2), 2. * M_SQRT2 * 1.44 - M_PI, 1e-10);
}

TEST(Curving, RaisesTheOrderOfCellsThatAreCurvedAlready)
{
  MeshDescription mesh = describe({{1., 1.01, 2.}, Shape::simplex});
  Parameters section = ParameterFile::from_text("set Surfaces = " + circles).root();
  const FormulaSurfaces key(section);
  curve_onto(*key.on(mesh, nullptr), {1e-2}, {}, mesh);
  ASSERT_EQ(mesh.layouts.at(0).order, 2);
  EXPECT_NEAR(measure_of(curved(mesh, circles), 2), 3. * M_PI, 1e-9);
}

TEST(Curving, SplitsTrianglesThatWouldGetAFlatCorner)
{
  MeshDescription mesh = describe({{1.}});
  mesh.faces.clear();
  for (std::size_t corner = 1; corner < 7; ++corner)
    mesh.cells.push_back({{0, corner, corner + 1}, corner, Shape::simplex});
  const CoarseMesh disc = curved(mesh, "untagged : x^2 + y^2 - 1");
  EXPECT_NEAR(measure_of(disc, 2), M_PI, 1e-10);
  EXPECT_GT(least_stretch(disc), 0.1);
}

/// The hole bulges past the straight edges that leave its corners.
TEST(Curving, BendsInnerEdgesAwayFromAWall)
{
  const CoarseMesh mesh =
      curved(describe({{1., 1.7, 4.}, Shape::simplex, 0, 0.2}), "inner : x^2 + y^2 - 1");
  EXPECT_NEAR(measure_of(mesh, 2), 32. * M_SQRT2 - M_PI, 1e-9);
  EXPECT_GT(least_stretch(mesh), 0.1);
}

TEST(Curving, RefusesSurfacesThatDoNotFit)
{
  for (const auto &[surfaces, message] : std::map<std::string, std::string>{
           {"x^2 + y^2 - 1", "case.prm:2: Surfaces: expected 'boundary : formula'"},
           {"inner : x^2 + w", "case.prm:2: Surfaces: "},
           {"inner : x - t", "must depend on the coordinates, and on nothing else"},
           {"iner : x^2 + y^2 - 1", "Did you mean 'inner'?"},
           {"inner : x^2 + y^2 - 1; 1 : x", "names the boundary '1' twice"},
           {"outer : x^2 + y^2 - 1", "the mesh lies 1 from where its formula is 0"},
           {"inner : x^2 + y^2 + 1", "case.prm:2: Mesh/Surfaces, for 'inner': near"}})
    EXPECT_TRUE(contains(input_error_of(
                             [&, &text = surfaces] {
                               curved(describe({{1., 2.}}), text);
                             }),
                         message));
  EXPECT_TRUE(contains(input_error_of(
                           [] {
                             curved(describe({{1., 1.01}}), "inner : x^2 + y^2 - 1");
                           }),
                       "would be tangled"));
}
} // namespace
