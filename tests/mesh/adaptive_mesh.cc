#include "even_sides.h"
#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/vectors.h"
#include "mesh/forest/mesh.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>

namespace residua
{
namespace
{
using Records = std::vector<std::vector<double>>;

/// How far two points are from being the same.
using Gap = std::function<double(const Coordinates &, const Coordinates &)>;

std::vector<double> key_of(const Cell &cell)
{
  std::vector<double> key = {1. * cell.tree};
  for (unsigned d = 0; d < 3; ++d)
    key.insert(key.end(), {1. * cell.levels[d], static_cast<double>(cell.position[d])});
  return key;
}

/// A number in [0,1) that does not depend on the partition.
double chance_of(const Cell &cell, const unsigned seed)
{
  std::vector<double> key = key_of(cell);
  key.push_back(seed);
  const std::vector<std::uint64_t> numbers(key.begin(), key.end());
  std::seed_seq sequence(numbers.begin(), numbers.end());
  std::array<std::uint32_t, 1> value = {};
  sequence.generate(value.begin(), value.end());
  return std::ldexp(value[0], -32);
}

template <typename Function>
auto for_owned_cells(const Mesh &mesh, const Function &function)
{
  std::vector<decltype(function(Cell{}))> values;
  for (unsigned cell = 0; cell < mesh.local()->owned; ++cell)
    values.push_back(function(mesh.local()->cells[cell]));
  return values;
}

Directions random_directions(const Cell &cell, const unsigned seed, const int dimension)
{
  return 1 + static_cast<unsigned>(chance_of(cell, seed + 1000) * all_directions(dimension));
}

std::vector<unsigned> refine_randomly(Mesh &mesh, const unsigned seed)
{
  return mesh.adapt(for_owned_cells(
      mesh,
      [&](const Cell &cell)
      {
        return CellChange{chance_of(cell, seed) < 0.2
                              ? random_directions(cell, seed, mesh.local()->dimension())
                              : Directions{}};
      }));
}

/// Most blocks of siblings agree on their directions.
void coarsen_randomly(Mesh &mesh, const unsigned seed)
{
  const int dimension = mesh.local()->dimension();
  mesh.adapt(for_owned_cells(
      mesh,
      [&](const Cell &cell) -> CellChange
      {
        const double chance = chance_of(cell, seed);
        if (chance < 0.01)
          return {random_directions(cell, seed, dimension)};
        return {0, random_directions(chance < 0.05 ? cell : cell.parent(), seed, dimension)};
      }));
}

void rebalance_evenly(Mesh &mesh)
{
  Records records(mesh.local()->owned);
  mesh.rebalance(std::vector<double>(records.size(), 1), records);
}

Coordinates position_in(const LocalMesh &mesh, const unsigned cell, const Coordinates &reference)
{
  std::vector<MappedPoint> points;
  mesh.coarse->map(mesh.cells[cell], {{{reference[0]}, {reference[1]}, {reference[2]}}}, points);
  return points[0].x;
}

Coordinates reference_on(const FaceSide &side, std::array<double, 2> along)
{
  if (side.orientation.swap)
    std::swap(along[0], along[1]);
  Coordinates reference = {};
  reference[side.face / 2] = side.face % 2;
  for (unsigned k = 0; k < 2; ++k)
    reference[directions_along(side.face)[k]] = side.orientation.flip[k] ? 1 - along[k] : along[k];
  return reference;
}

/// One point of a face, in the reference coordinates of its inner and of its outer cell.
std::array<Coordinates, 2> point_of(const Face &face)
{
  return {
      reference_on(face.inner, {0.1, 0.7}),
      reference_on(face.outer, {face.halvings > 0 ? 0.05 : 0.1, face.halvings > 1 ? 0.35 : 0.7})};
}

void expect_sides_to_meet(const LocalMesh &mesh, const Face &face, const Gap &gap)
{
  const auto [inner, outer] = point_of(face);
  const Coordinates x = position_in(mesh, face.inner.cell, inner);
  if (face.kind == Face::Kind::boundary)
  {
    const int side = mesh.coarse->boundaries()[face.boundary].id;
    EXPECT_EQ(x[side / 2], side % 2);
    return;
  }
  EXPECT_LT(gap(x, position_in(mesh, face.outer.cell, outer)), 1e-15);
  const auto lead = [&](const unsigned k)
  {
    return mesh.cells[face.inner.cell].levels[face.inner.directions()[k]] -
           mesh.cells[face.outer.cell].levels[face.outer.directions()[k]];
  };
  EXPECT_LE(std::abs(lead(0)), 1);
  EXPECT_EQ(lead(1), face.halvings > 0 ? 1 : 0);
  EXPECT_EQ(lead(2), face.halvings > 1 ? 1 : 0);
  EXPECT_EQ(face.kind == Face::Kind::hanging, face.halvings > 0);
  EXPECT_TRUE(face.halvings > 0 || face.inner.cell <= face.outer.cell);
}

void expect_faces_to_tile_cells(const LocalMesh &mesh)
{
  // A bit for each corner of each face of each cell.
  const unsigned per_cell = faces_per_cell(mesh.dimension());
  const unsigned corners = corners_per_face(mesh.dimension());
  const unsigned whole = (1U << corners) - 1;
  std::vector<unsigned> covered(mesh.cells.size() * per_cell);
  for (const Face &face : mesh.faces)
  {
    covered[face.inner.cell * per_cell + face.inner.face] += whole;
    for (unsigned corner = 0; face.kind != Face::Kind::boundary && corner < corners;
         corner += 1U << face.halvings)
      covered[face.outer.cell * per_cell + face.outer.face] +=
          1U << corner_behind(face.outer.orientation, corner);
  }
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
  {
    const auto first = covered.begin() + std::ptrdiff_t{cell} * per_cell;
    if (cell < mesh.owned)
      EXPECT_EQ(std::count(first, first + per_cell, whole), per_cell);
    else
      EXPECT_LT(std::count(first, first + per_cell, 0U), per_cell);
  }
}

void expect_ghosts_to_match(const LocalMesh &mesh)
{
  const auto append_key = [&](std::vector<double> &keys, const unsigned cell)
  {
    const std::vector<double> key = key_of(mesh.cells[cell]);
    keys.insert(keys.end(), key.begin(), key.end());
  };
  unsigned next_ghost = mesh.owned;
  for (const NeighborRank &neighbor : mesh.neighbors)
  {
    EXPECT_EQ(neighbor.first_ghost, next_ghost);
    std::vector<double> sent;
    for (const unsigned cell : neighbor.sent)
      append_key(sent, cell);
    std::vector<double> expected;
    for (unsigned ghost = 0; ghost < neighbor.ghosts; ++ghost)
      append_key(expected, next_ghost++);
    std::vector<double> received(expected.size());
    MPI_Sendrecv(sent.data(), static_cast<int>(sent.size()), MPI_DOUBLE, neighbor.rank, 0,
                 received.data(), static_cast<int>(received.size()), MPI_DOUBLE, neighbor.rank, 0,
                 mesh.communicator.handle(), MPI_STATUS_IGNORE);
    EXPECT_EQ(received, expected);
  }
  EXPECT_EQ(next_ghost, mesh.cells.size());
}

void expect_consistent(const LocalMesh &mesh, const Gap &gap = distance)
{
  for (const Face &face : mesh.faces)
    expect_sides_to_meet(mesh, face, gap);
  expect_faces_to_tile_cells(mesh);
  expect_ghosts_to_match(mesh);
}

class AdaptiveMesh : public testing::TestWithParam<std::tuple<int, Splits>>
{
protected:
  static int dimension() { return std::get<int>(GetParam()); }
  static Splits splits() { return std::get<Splits>(GetParam()); }

  struct SplitMesh : Mesh
  {
    SplitMesh(std::shared_ptr<const CoarseMesh> coarse, const unsigned refinements,
              const Communicator &communicator)
      : Mesh(std::move(coarse), refinements, communicator)
    {
      if (splits() == Splits::directional)
        allow_directional_splits();
    }
  };

  static void expect_the_same_curve(const Mesh &shared, const Mesh &whole)
  {
    const Records own = for_owned_cells(shared, key_of);
    const Records all = for_owned_cells(whole, key_of);
    ASSERT_EQ(ranks().count(own.size()), all.size());
    const auto first = static_cast<std::ptrdiff_t>(ranks().count_before(own.size()));
    EXPECT_TRUE(std::equal(own.begin(), own.end(), all.begin() + first));
  }

  static Communicator ranks()
  {
    return Communicator(dimension() == 1 ? MPI_COMM_SELF : MPI_COMM_WORLD);
  }

  static std::shared_ptr<const CoarseMesh> box(const int cells, const unsigned seed)
  {
    return std::make_shared<const CoarseMesh>(random_box(dimension(), cells, 0.15, true, seed),
                                              dimension(), Location{});
  }

  /// Periodic in the first `directions`.
  static std::shared_ptr<const CoarseMesh> periodic_box(const int cells, const int directions,
                                                        const unsigned seed)
  {
    Periodicity periodicity = {{{"left", "right"}, {"top", "bottom"}, {"4", "5"}}, {}};
    periodicity.pairs.resize(directions);
    return std::make_shared<const CoarseMesh>(box_with_even_sides(dimension(), cells, seed),
                                              dimension(), Location{}, periodicity);
  }

  /// Refines at random, and checks each state, also against the same mesh on one rank.
  static void expect_to_stay_consistent(const std::shared_ptr<const CoarseMesh> &coarse,
                                        const unsigned seed, const Gap &gap)
  {
    SplitMesh mesh(coarse, seed % 2, ranks());
    SplitMesh whole(coarse, seed % 2, Communicator(MPI_COMM_SELF));
    expect_consistent(*mesh.local(), gap);
    for (unsigned cycle = 0; cycle < 6U - dimension(); ++cycle)
    {
      refine_randomly(mesh, seed + cycle);
      refine_randomly(whole, seed + cycle);
      expect_consistent(*mesh.local(), gap);
      rebalance_evenly(mesh);
      expect_consistent(*mesh.local(), gap);
      expect_the_same_curve(mesh, whole);
    }
    for (unsigned cycle = 0; cycle < 3; ++cycle)
    {
      coarsen_randomly(mesh, cycle);
      coarsen_randomly(whole, cycle);
      expect_consistent(*mesh.local(), gap);
      rebalance_evenly(mesh);
      if (splits() == Splits::directional)
        expect_the_same_curve(mesh, whole);
    }
  }
};

TEST_P(AdaptiveMesh, FacesAndGhostsAreConsistent)
{
  for (unsigned seed = 0; seed < 6; ++seed)
    expect_to_stay_consistent(box(1 + static_cast<int>(seed) % 3, seed), seed, distance);
}

TEST_P(AdaptiveMesh, PeriodicMeshesAreConsistent)
{
  const auto gap = [](Coordinates a, const Coordinates &b)
  {
    for (unsigned d = 0; d < 3; ++d)
      a[d] -= std::round(a[d] - b[d]);
    return distance(a, b);
  };
  for (int directions = 1; directions <= dimension(); ++directions)
    for (unsigned seed = 0; seed < 6; ++seed)
      expect_to_stay_consistent(periodic_box(1 + static_cast<int>(seed) % 3, directions, seed),
                                seed, gap);
}

TEST_P(AdaptiveMesh, RotationallyPeriodicMeshesAreConsistent)
{
  if (dimension() == 1)
    return;
  const auto gap = [](const Coordinates &a, const Coordinates &b)
  {
    const double z = a[2] - std::round(a[2] - b[2]);
    return std::min(distance({a[0], a[1], z}, b), distance({a[1], a[0], z}, b));
  };
  for (unsigned seed = 0; seed < 12; ++seed)
  {
    Periodicity periodicity = {{{"left", "bottom"}}, {}};
    if (seed >= 6)
      periodicity.pairs.push_back({"top", "right"});
    if (dimension() == 3 && seed % 4 < 2)
      periodicity.pairs.push_back({"back", "front"});
    expect_to_stay_consistent(
        std::make_shared<const CoarseMesh>(
            box_with_even_sides(dimension(), 1 + static_cast<int>(seed) % 3, seed), dimension(),
            Location{}, periodicity),
        seed, gap);
  }
}

TEST_P(AdaptiveMesh, BalanceReachesAllCornersOfATorus)
{
  for (const int cells : {1, 2, 3})
  {
    Mesh mesh(periodic_box(cells, dimension(), cells), 0, ranks());
    constexpr unsigned depth = 5;
    for (unsigned cycle = 0; cycle < depth; ++cycle)
    {
      std::vector<CellChange> changes(mesh.local()->owned);
      for (const PointInCell &found : locate(*mesh.local(), {0, 0, 0}))
        changes[found.cell].split = all_directions(mesh.local()->dimension());
      mesh.adapt(changes);
      rebalance_evenly(mesh);
    }
    for (unsigned corner = 1; corner < corners_per_cell(dimension()); ++corner)
    {
      Coordinates point = {};
      for (int d = 0; d < dimension(); ++d)
        point[d] = (corner >> d) % 2;
      for (const PointInCell &found : locate(*mesh.local(), point))
        EXPECT_EQ(mesh.local()->cells[found.cell].level(), depth - 1);
    }
  }
}

TEST_P(AdaptiveMesh, RefineNamesEachCellsSource)
{
  SplitMesh mesh(box(3, 1), 0, ranks());
  for (unsigned cycle = 0; cycle < 3; ++cycle)
  {
    const auto old = mesh.local();
    const std::vector<unsigned> sources = refine_randomly(mesh, cycle);
    EXPECT_EQ(sources.size(), mesh.local()->owned);
    for (unsigned cell = 0; cell < sources.size(); ++cell)
    {
      const Cell &own = mesh.local()->cells[cell];
      const Cell &source = old->cells[sources[cell]];
      EXPECT_EQ(key_of(own.parent(own.finer_than(source))), key_of(source));
      const Directions wished =
          chance_of(source, cycle) < 0.2 ? random_directions(source, cycle, dimension()) : 0;
      EXPECT_EQ(own.finer_than(source) & wished, wished);
    }
  }
}

TEST_P(AdaptiveMesh, CurveIsTheSameOnAnyNumberOfRanks)
{
  SplitMesh shared(box(3, 2), 0, ranks());
  SplitMesh whole(box(3, 2), 0, Communicator(MPI_COMM_SELF));
  for (unsigned cycle = 0; cycle < 3; ++cycle)
  {
    refine_randomly(shared, cycle);
    rebalance_evenly(shared);
    refine_randomly(whole, cycle);
  }
  expect_the_same_curve(shared, whole);
}

/// The way back need not be the way there.
TEST_P(AdaptiveMesh, MergesBackToTheCoarseMesh)
{
  SplitMesh mesh(box(2, 6), 0,
                 Communicator(splits() == Splits::directional ? ranks().handle() : MPI_COMM_SELF));
  for (unsigned cycle = 0; cycle < 5; ++cycle)
    refine_randomly(mesh, cycle);
  for (unsigned cycle = 0; cycle < 20 * all_directions(dimension()); ++cycle)
  {
    rebalance_evenly(mesh);
    const Directions merged = 1 + cycle % all_directions(dimension());
    mesh.adapt(std::vector<CellChange>(mesh.local()->owned, {0, merged}));
  }
  EXPECT_EQ(mesh.local()->communicator.count(mesh.local()->owned), mesh.local()->coarse->size());
}

TEST_P(AdaptiveMesh, RebalanceEvensOutCostsAndMovesRecords)
{
  SplitMesh mesh(box(3, 3), 5 - dimension(), ranks());
  const auto cost_of = [](const Cell &cell) { return cell.tree < 3 ? 20. : 1.; };
  const auto record_of = [](const Cell &cell)
  {
    std::vector<double> record = key_of(cell);
    record.resize(static_cast<std::size_t>(12 * chance_of(cell, 0)), 0.5);
    return record;
  };
  Records records = for_owned_cells(mesh, record_of);
  mesh.rebalance(for_owned_cells(mesh, cost_of), records);
  EXPECT_EQ(records, for_owned_cells(mesh, record_of));

  const std::vector<double> costs = for_owned_cells(mesh, cost_of);
  const double load = std::accumulate(costs.begin(), costs.end(), 0.);
  EXPECT_LT(load, 1.1 * ranks().sum(load) / ranks().size());

  const auto balanced = mesh.local();
  mesh.rebalance(costs, records);
  EXPECT_EQ(mesh.local(), balanced);
}

TEST_P(AdaptiveMesh, RefinementStopsAtTheDeepestLevel)
{
  const auto coarse = box(2, 4);
  const unsigned deepest = deepest_level(dimension(), splits());
  EXPECT_GE(deepest_level(dimension(), Splits::directional), dimension() == 3 ? 30 : 40);
  SplitMesh mesh(coarse, 0, ranks());
  for (unsigned cycle = 0; cycle < deepest + 2; ++cycle)
  {
    std::vector<CellChange> changes(mesh.local()->owned);
    for (unsigned cell = 0; cell < changes.size(); ++cell)
      if (mesh.local()->cells[cell].tree == 0 &&
          mesh.local()->cells[cell].position == Cell().position)
        changes[cell].split = all_directions(mesh.local()->dimension());
    mesh.adapt(changes);
    rebalance_evenly(mesh);
  }
  expect_consistent(*mesh.local());
  unsigned level = 0;
  for (const Cell &cell : mesh.local()->cells)
    level = std::max(level, cell.level());
  EXPECT_EQ(ranks().max(level), deepest);
}

TEST_P(AdaptiveMesh, LocatesPoints)
{
  const auto coarse = box(2, 5);
  SplitMesh mesh(coarse, 1, ranks());
  refine_randomly(mesh, 0);
  const auto holders = [&](const Coordinates &point)
  {
    const std::vector<PointInCell> found = locate(*mesh.local(), point);
    for (const auto &[cell, reference] : found)
      EXPECT_LT(distance(position_in(*mesh.local(), cell, reference), point), 1e-14);
    return ranks().count(found.size());
  };

  std::mt19937 random(1);
  for (int sample = 0; sample < 100; ++sample)
  {
    Coordinates point = {};
    for (int d = 0; d < dimension(); ++d)
      point[d] = std::uniform_real_distribution<double>()(random);
    EXPECT_EQ(holders(point), 1U);
  }
  EXPECT_EQ(holders({0, 0, 0}), 1U);
  EXPECT_EQ(holders(coarse->nodes()[coarse->nodes().size() / 2]), corners_per_cell(dimension()));
  EXPECT_EQ(holders({-1e-8, 0, 0}), 0U);
}

TEST_P(AdaptiveMesh, RefusesTooManyRefinements)
{
  EXPECT_THROW(Mesh(box(4, 0), 29, ranks()), InputError);
}

INSTANTIATE_TEST_SUITE_P(Dimension, AdaptiveMesh,
                         testing::Combine(testing::Values(1, 2, 3),
                                          testing::Values(Splits::isotropic, Splits::directional)),
                         [](const auto &test)
                         {
                           return std::to_string(std::get<int>(test.param)) +
                                  (std::get<Splits>(test.param) == Splits::isotropic
                                       ? "_isotropic"
                                       : "_directional");
                         });
} // namespace
} // namespace residua
