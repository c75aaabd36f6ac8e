#include "blocks.h"
#include "mesh/coarse/overlap.h"
#include "mesh/coarse/pieces.h"
#include "support/input_error.h"
#include "support/random_mesh.h"

#include <cmath>

namespace residua
{
namespace
{
using Shape = MeshDescription::Shape;

enum class Verdict
{
  whole,
  slit,
  apart,
  touching,
  overlapping
};

/// The refusal, or the remarks.
std::string said_of(const MeshDescription &description,
                    const Simplices simplices = Simplices::split,
                    const Periodicity &periodicity = {})
{
  const CoarseMesh mesh(description, description.dimension, {}, periodicity, simplices);
  const Skin skin(mesh);
  std::string text = input_error_of([&] { refuse_overlap(mesh, skin, {"a.msh"}); });
  if (text.empty())
    for (const std::string &remark : remarks_on(find_pieces(mesh, skin), mesh))
      text += remark;
  return text;
}

Verdict verdict_in(const std::string &text)
{
  for (const auto &[word, verdict] :
       {std::pair("overlap", Verdict::overlapping), std::pair("Warning", Verdict::touching),
        std::pair("pieces", Verdict::apart), std::pair("slit", Verdict::slit)})
    if (text.find(word) != std::string::npos)
      return verdict;
  return Verdict::whole;
}

/// A part of a ring, or of a tube of length 1. Its layers thin out by the power `grading` towards
/// the radius `from`.
Blocks::Map sector(const double from, const double to, const double angle,
                   const double grading = 1.)
{
  return [=](const Coordinates &s) -> Coordinates
  {
    const double radius = from + (to - from) * std::pow(s[1], grading);
    return {radius * std::cos(angle * s[0]), radius * std::sin(angle * s[0]), s[2]};
  };
}

/// A part of a spherical shell.
Blocks::Map cap(const double from, const double to)
{
  return [=](const Coordinates &s) {
    return moved({}, from + (to - from) * s[2], unit({s[0] - 0.5, s[1] - 0.5, 0.7}));
  };
}

struct Kind
{
  int dimension;
  Shape shape;
  Simplices simplices;
};

class Contacts : public testing::TestWithParam<Kind>
{
protected:
  static int dimension() { return GetParam().dimension; }
  static Blocks blocks() { return Blocks(dimension(), GetParam().shape); }

  /// As it is, and slanted: in micrometres, in kilometres and far from the origin.
  static void expect(const Verdict verdict, const Blocks &blocks)
  {
    for (const auto &[scale, shift, angle] : {std::array{1., 0., 0.}, std::array{1e-6, 0., 0.7},
                                              std::array{1e3, 0., 2.}, std::array{1., 5e6, 0.4}})
    {
      MeshDescription mesh = blocks.mesh;
      for (Coordinates &x : mesh.nodes)
      {
        for (int d = 1; d < dimension(); ++d)
          std::tie(x[d - 1], x[d]) = std::pair(std::cos(angle) * x[d - 1] - std::sin(angle) * x[d],
                                               std::sin(angle) * x[d - 1] + std::cos(angle) * x[d]);
        for (int d = 0; d < dimension(); ++d)
          x[d] = scale * x[d] + shift;
      }
      const std::string text = said_of(mesh, GetParam().simplices);
      EXPECT_EQ(verdict_in(text), verdict)
          << "scale " << scale << ", shift " << shift << ": " << text;
    }
  }

  static Blocks unit_box() { return blocks().add_box({3, 3, 3}, {0, 0, 0}, {1, 1, 1}); }
};

/// In 2D and 3D.
class SolidContacts : public Contacts
{
};

TEST_P(Contacts, PiecesSideBySide)
{
  expect(Verdict::whole, unit_box());
  for (const int cells : {3, 4})
    for (const auto &[start, verdict] :
         {std::pair(1.01, Verdict::apart), std::pair(1., Verdict::touching),
          std::pair(1 - 1e-7, Verdict::touching), std::pair(0.99, Verdict::overlapping),
          std::pair(2. / 3, Verdict::overlapping)})
      expect(verdict, unit_box().add_box({cells, cells, cells}, {start, 0, 0}, {2, 1, 1}));
}

TEST_P(Contacts, APieceInsideAnother)
{
  expect(Verdict::overlapping, unit_box().add_box({3, 3, 3}, {0, 0, 0}, {1, 1, 1}));
  expect(Verdict::overlapping,
         unit_box().add_box({1, 1, 1}, {1. / 3, 1. / 3, 1. / 3}, {2. / 3, 2. / 3, 2. / 3}));
  expect(Verdict::overlapping,
         unit_box().add_box({1, 1, 1}, {0.4, 0.45, 0.5}, {0.401, 0.451, 0.501}));
}

TEST_P(SolidContacts, FacesThatCrossAwayFromTheirMiddles)
{
  expect(Verdict::overlapping, unit_box().add_box({1, 1, 1}, {0.98, 0.98, 0.98}, {2, 2, 2}));
  expect(Verdict::overlapping, unit_box().add_box({3, 3, 3}, {0.98, 0.98, 0}, {2, 2, 1}));
  expect(Verdict::overlapping, blocks()
                                   .add_box({1, 1, 1}, {0, 0.1, 0}, {1, 0.1001, 1})
                                   .add_box({1, 1, 1}, {0.2, 0, 0}, {0.2001, 1, 1}));
}

TEST_P(SolidContacts, ACornerIsNoContactButAPartOfAFaceIs)
{
  expect(Verdict::apart, unit_box().add_box({2, 2, 2}, {1, 1, 0}, {2, 2, 1}));
  expect(Verdict::touching, unit_box().add_box({1, 1, 1}, {1, 0.9, 0}, {2, 2, 1}));
}

TEST_P(SolidContacts, AStripThatWindsOverItself)
{
  for (const int order : {1, 2})
    for (const auto &[turns, verdict] :
         {std::pair(0.99, Verdict::whole), std::pair(1., Verdict::slit),
          std::pair(1.01, Verdict::overlapping), std::pair(2., Verdict::overlapping)})
      expect(verdict, blocks().add({24, 2, 1}, sector(1, 2, 2 * M_PI * turns), order));
}

TEST_P(SolidContacts, ThinLayers)
{
  const auto layers = [](const double wall, const double height)
  {
    return [=](const Coordinates &s) -> Coordinates {
      return {s[0], wall + height * std::pow(s[1], 6), s[2]};
    };
  };
  // The first layer is 1e-6 thick, and the second 6e-5.
  for (const auto &[wall, verdict] :
       {std::pair(1e-5, Verdict::apart), std::pair(0., Verdict::touching),
        std::pair(-1e-5, Verdict::overlapping)})
    expect(verdict, blocks().add({3, 10, 2}, layers(0, -1)).add({4, 10, 1}, layers(wall, 1)));
  expect(Verdict::whole, blocks().add({12, 10, 1}, sector(1, 2, 3, 4)));
}

TEST_P(SolidContacts, ChordsOfOneCurveMayCross)
{
  for (const auto &[inner, outer] :
       {std::pair(1, 1), std::pair(2, 1), std::pair(1, 2), std::pair(2, 2), std::pair(3, 2)})
    for (const auto &[radius, verdict] :
         {std::pair(0.85, Verdict::apart), std::pair(1., Verdict::touching),
          std::pair(1.1, Verdict::overlapping)})
    {
      SCOPED_TRACE(testing::Message() << "orders " << inner << ", " << outer << "; " << radius);
      expect(verdict, blocks()
                          .add({11, 2, 2}, sector(radius, 0.5, 3), inner)
                          .add({8, 2, 1}, sector(1, 2, 3), outer));
    }
}

TEST_P(SolidContacts, ChordsMayTurnAsThoseOfAPentagon)
{
  expect(Verdict::touching,
         blocks().add({14, 1, 1}, sector(1, 0.5, 5)).add({4, 1, 1}, sector(1, 2, 5)));
}

TEST_P(SolidContacts, ChordsMayCrossManyThinLayers)
{
  expect(Verdict::touching,
         blocks().add({11, 8, 2}, sector(1, 0.5, 3, 4)).add({7, 8, 1}, sector(1, 2, 3, 4)));
}

TEST_P(SolidContacts, CurvedCellsOverlapWhereTheirChordsDoNot)
{
  const auto bulging = [](const Coordinates &s) -> Coordinates {
    return {s[0], s[1] * (1 + 0.8 * s[0] * (1 - s[0])), s[2]};
  };
  for (const auto &[floor, verdict] :
       {std::pair(1.1, Verdict::overlapping), std::pair(1.3, Verdict::apart)})
    expect(verdict,
           blocks().add({1, 1, 1}, bulging, 3).add_box({1, 1, 1}, {-3, floor, 0}, {1, 2, 1}));
}

const std::vector<Kind> solids = {
    {2, Shape::box, Simplices::split},      {2, Shape::simplex, Simplices::split},
    {2, Shape::simplex, Simplices::native}, {3, Shape::box, Simplices::split},
    {3, Shape::simplex, Simplices::split},  {3, Shape::simplex, Simplices::native}};

INSTANTIATE_TEST_SUITE_P(Intervals, Contacts,
                         testing::Values(Kind{1, Shape::box, Simplices::split}));
INSTANTIATE_TEST_SUITE_P(Solids, Contacts, testing::ValuesIn(solids));
INSTANTIATE_TEST_SUITE_P(Solids, SolidContacts, testing::ValuesIn(solids));

TEST(Pieces, MeetOnASphere)
{
  for (const auto &[dimension, shape, simplices] : {solids[3], solids[4], solids[5]})
    for (const int order : {1, 2})
      for (const auto &[radius, verdict] :
           {std::pair(1., Verdict::touching), std::pair(1.15, Verdict::overlapping)})
        EXPECT_EQ(verdict_in(said_of(Blocks(dimension, shape)
                                         .add({5, 5, 1}, cap(0.6, radius), order)
                                         .add({3, 4, 1}, cap(1, 1.5), order)
                                         .mesh,
                                     simplices)),
                  verdict)
            << "order " << order << ", radius " << radius << ", " << static_cast<int>(shape)
            << static_cast<int>(simplices);
}

TEST(Pieces, AreNamedWithTheirFaces)
{
  MeshDescription mesh = Blocks(2)
                             .add_box({1, 1}, {0, 0}, {1, 1})
                             .add_box({1, 2}, {1, 0}, {2, 1})
                             .add_box({1, 1}, {5, 0}, {6, 1})
                             .mesh;
  mesh.materials = {{1, "steel"}, {2, "glue"}};
  mesh.cells[1].material = mesh.cells[2].material = 1;
  mesh.boundaries = {{1, "seam"}};
  mesh.faces = {{{1, 3}, 0}};
  const std::string text = said_of(mesh);
  EXPECT_TRUE(contains(text, "Warning: the mesh is in 3 pieces"));
  EXPECT_TRUE(contains(text, "Pieces 1 (with cell 1, of material 'steel') and 2 (with cell 2, of "
                             "material 'glue'): 3 faces of 'seam', 'untagged' coincide"));
  EXPECT_TRUE(contains(said_of(Blocks(1).add_box({2}, {0}, {2}).add_box({1}, {1.5}, {3}).mesh),
                       "a.msh: cells 2 and 3 overlap: both cover the point ("));
}

TEST(Pieces, APeriodicPairJoinsThem)
{
  MeshDescription mesh = Blocks(1).add_box({1}, {0}, {1}).add_box({1}, {1}, {2}).mesh;
  mesh.boundaries = {{1, "a"}, {2, "b"}};
  mesh.faces = {{{1}, 0}, {{2}, 1}};
  EXPECT_EQ(said_of(mesh, Simplices::split, {{{"a", "b"}}, {}}), "");
  EXPECT_EQ(said_of(random_box(3, 4, 0, true, 1), Simplices::split, {{{"top", "bottom"}}, {}}), "");
}

/// The map z^2 wraps a half plane round the positive x axis. Its rim opens like x^(3/2) or not at
/// all.
TEST(Pieces, ACuspIsNoSlit)
{
  for (const auto &[opening, verdict] :
       {std::pair(0., Verdict::slit), std::pair(0.05, Verdict::whole)})
  {
    const auto wrapped = [opening = opening](const Coordinates &s) -> Coordinates
    {
      const double u = 2 * s[0] - 1;
      const double v = s[1] + opening * u * u;
      return {u * u - v * v, 2 * u * v, 0};
    };
    EXPECT_EQ(verdict_in(said_of(Blocks(2).add({8, 2, 1}, wrapped, 4).mesh)), verdict);
  }
}

TEST(Overlap, OfAFanThatGoesTwiceRoundItsNode)
{
  MeshDescription fan;
  fan.dimension = 2;
  fan.nodes.emplace_back();
  for (std::size_t i = 0; i < 9; ++i)
  {
    fan.nodes.push_back({std::cos(4 * M_PI * i / 9), std::sin(4 * M_PI * i / 9), 0});
    fan.cells.push_back({{0, i + 1, (i + 1) % 9 + 1}, i + 1, Shape::simplex});
  }
  for (const Simplices simplices : {Simplices::split, Simplices::native})
    EXPECT_EQ(verdict_in(said_of(fan, simplices)), Verdict::overlapping);
}

/// Boxes along the coordinate axes would give each face about as many as there are layers.
TEST(Skin, HasFewNearPairsInASlantedStack)
{
  const auto slanted = [](const Coordinates &s) -> Coordinates {
    return {s[0] - 1e-3 * s[1], s[0] + 1e-3 * s[1], s[2]};
  };
  const CoarseMesh mesh(Blocks(3).add({1, 2000, 1}, slanted).mesh, 3, {});
  const Skin skin(mesh);
  std::size_t pairs = 0;
  skin.for_each_near_pair([&](const SkinFace &, const SkinFace &) { ++pairs; });
  // A face shares a node with 8 others.
  EXPECT_NEAR(pairs, 4 * skin.faces().size(), 20);
}
} // namespace
} // namespace residua
