#include "reader_test.h"

namespace residua
{
namespace
{
/// Four squares on (0,2)², with the nodes 1 to 9 row by row.
const std::string squares = R"(*Node, nset=All
1, 0, 0
2, 1, 0
3, 2, 0
4, 0, 1
5, 1, 1
6, 2, 1
7, 0, 2
8, 1, 2
9, 2, 2
*Element, type=DC2D4
1, 1, 2, 5, 4
2, 2, 3, 6, 5
3, 4, 5, 8, 7
4, 5, 6, 9, 8
)";

const std::set<Coordinates> left = {{0, 0, 0}, {0, 1, 0}, {0, 2, 0}};

std::string in_assembly(const std::string &of_part, const std::string &of_assembly)
{
  return "*Part, name=\"my part\"\n" + squares + of_part +
         "*End Part\n*Assembly, name=A\n*Instance, name=\"my part, no. 1\", part=\"my part\"\n"
         "*End Instance\n" +
         of_assembly + "*End Assembly\n";
}

using AbaqusSets = ReaderTest;

TEST_F(AbaqusSets, OfNodesAndSurfacesOfNodesAreBoundaries)
{
  for (const char *const sets :
       {"*Nset, nset=left\n1, 4,\n7\n", "*NSET, NSET=left, GENERATE\n1, 7, 3\n",
        "*Nset, nset=left\n1, 4\n*Nset, nset=LEFT\n7\n",
        "*Nset, nset=a, internal\n1, 4\n*Nset, nset=left\na, 7\n",
        "*Nset, nset=a, internal\n1, 4\n*Surface, type=NODE, name=left\na, 1.\n7\n"})
    EXPECT_EQ(boundaries_of(read("a.inp", squares + sets)),
              (Boundaries{{"left", left}, {"untagged", left}}))
        << sets;
}

TEST_F(AbaqusSets, OfNodesGiveFacesIn1DAnd3D)
{
  const std::string nodes = "*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n4, 0, 0, 1\n";
  EXPECT_EQ(boundaries_of(read("a.inp", nodes + "*Element, type=T2D2\n1, 1, 2\n*Nset, nset=tip\n2"))
                .at("tip"),
            (std::set<Coordinates>{{1, 0, 0}}));
  const MeshDescription solid =
      read("a.inp", nodes + "*Element, type=C3D4\n1, 1, 2, 3, 4\n*Nset, nset=slope\n4, 2, 3");
  EXPECT_EQ(points_of(solid, solid.faces.back().nodes), (Points{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}));
}

TEST_F(AbaqusSets, OfNodesThatAreNoBoundaryAreListed)
{
  const MeshDescription mesh =
      read("a.inp", squares + "*Nset, nset=middle\n2, 5, 8\n*Nset, nset=pin\n1, 10\n"
                              "*Elset, elset=one\n1\n*Nset, nset=region, elset=one\n"
                              "*Surface, name=left\n1, S4\n3, S4\n*Nset, nset=Left\n1, 2\n");
  EXPECT_EQ(boundaries_of(mesh), (Boundaries{{"left", left}}));
  EXPECT_EQ(mesh.skipped, (std::vector<std::string>{
                              "node sets that are no boundary ('All', 'middle', 'pin', 'region')",
                              "node sets with the name of a boundary ('Left')",
                              "nodes that do not exist, in sets ('pin')"}));
  EXPECT_TRUE(contains(refusal("a.inp", squares + "*Nset, nset=a\nb\n"),
                       "a.inp:17: there is no node set 'b'"));
}

TEST_F(AbaqusSets, OfNodesTakeTheLastIds)
{
  const MeshDescription mesh =
      read("a.inp", squares + "*Nset, nset=left\n1, 4, 7\n*Surface, name=floor\n1, S1\n");
  std::map<std::string, int> ids;
  for (const auto &[id, name] : mesh.boundaries)
    ids[name] = id;
  EXPECT_EQ(ids, (std::map<std::string, int>{{"untagged", 0}, {"floor", 1}, {"left", 2}}));
}

TEST_F(AbaqusSets, MayFollowAQuotedInstance)
{
  const std::string sets = "*Elset, elset=\"a b\"\n1, 3\n*Nset, nset=c, internal\n1, 4\n";
  for (const char *const surface :
       {"*Surface, name=left\n\"my part, no. 1\".\"a b\", S4\n",
        "*Surface, name=left\n\"my part, no. 1.a b\", S4\n",
        "*Surface, name=left\n\"My Part, No. 1\".1, S4\n\"my part, no. 1\".3, S4\n",
        "*Nset, nset=left\n\"my part, no. 1\".c, \"my part, no. 1\".7\n",
        "*Nset, nset=left, instance=\"my part, no. 1\"\n1, 4, 7\n"})
    EXPECT_EQ(boundaries_of(read("a.inp", in_assembly(sets, surface))).at("left"), left) << surface;
}

TEST_F(AbaqusSets, OfReferencePointsAreNotOfTheMesh)
{
  EXPECT_EQ(boundaries_of(read("a.inp", in_assembly("", "*Node\n1, 9, 9\n2, 8, 8\n"
                                                        "*Nset, nset=handles\n1, 2\n"))),
            Boundaries());
}
} // namespace
} // namespace residua
