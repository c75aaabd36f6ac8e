#include "random_space.h"

#include "random_mesh.h"

#include <cmath>
#include <map>
#include <utility>

namespace residua
{
namespace
{
enum class Purpose : unsigned
{
  refinement,
  degree,
  entries
};

std::mt19937 generator_of(const Cell &cell, const Purpose purpose, const unsigned seed)
{
  const auto &[i, j, k] = cell.position;
  const unsigned shape =
      cell.level() + 64 * (cell.finer_than({}) & cell.below(static_cast<int>(cell.level()), 3));
  std::seed_seq key(std::initializer_list<std::uint64_t>{seed, static_cast<unsigned>(purpose),
                                                         cell.tree, shape, i, j, k});
  return std::mt19937(key);
}

/// Kuhn's: a simplex for each path along the edges from a box's first corner to its last.
std::vector<std::vector<std::size_t>> simplices_of(const std::vector<std::size_t> &corners)
{
  std::vector<std::size_t> steps;
  for (std::size_t step = 1; step < corners.size(); step *= 2)
    steps.push_back(step);
  std::vector<std::vector<std::size_t>> simplices;
  do
  {
    std::vector<std::size_t> &nodes = simplices.emplace_back(1, corners[0]);
    std::size_t corner = 0;
    for (const std::size_t step : steps)
      nodes.push_back(corners[corner += step]);
  } while (std::next_permutation(steps.begin(), steps.end()));
  return simplices;
}

void cut_into_simplices(MeshDescription &mesh)
{
  for (const MeshDescription::Cell &box : std::exchange(mesh.cells, {}))
    for (const std::vector<std::size_t> &nodes : simplices_of(box.nodes))
      mesh.cells.push_back({nodes, mesh.cells.size() + 1, MeshDescription::Shape::simplex});
  for (const MeshDescription::Face &face : std::exchange(mesh.faces, {}))
    for (const std::vector<std::size_t> &nodes : simplices_of(face.nodes))
      mesh.faces.push_back({nodes, face.boundary});
}

/// Gives each box the nodes of order 3, and moves all nodes by a smooth field.
void bend(MeshDescription &mesh)
{
  const int dim = mesh.dimension;
  MeshDescription::NodeLayout &layout = mesh.layouts.emplace_back();
  layout.order = 3;
  for (unsigned node = 0; node < power(4, dim); ++node)
    layout.reference_nodes.push_back({node % 4 / 3., (node >> 2U) % 4 / 3., (node >> 4U) / 3.});
  std::map<std::array<long, 3>, std::size_t> numbers;
  const auto number_of = [&](const Coordinates &x, const std::size_t next)
  {
    return numbers
        .try_emplace({std::lround(1e7 * x[0]), std::lround(1e7 * x[1]), std::lround(1e7 * x[2])},
                     next)
        .first->second;
  };
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    number_of(mesh.nodes[node], node);
  for (MeshDescription::Cell &cell : mesh.cells)
  {
    const std::vector<std::size_t> corners = std::exchange(cell.nodes, {});
    cell.layout = 0;
    for (const Coordinates &reference : layout.reference_nodes)
    {
      Coordinates x = {};
      for (std::size_t corner = 0; corner < corners.size(); ++corner)
      {
        double weight = 1.;
        for (int d = 0; d < dim; ++d)
          weight *= (corner >> d) % 2 == 1 ? reference[d] : 1. - reference[d];
        for (int d = 0; d < dim; ++d)
          x[d] += weight * mesh.nodes[corners[corner]][d];
      }
      if (cell.nodes.emplace_back(number_of(x, mesh.nodes.size())) == mesh.nodes.size())
        mesh.nodes.push_back(x);
    }
  }
  for (Coordinates &x : mesh.nodes)
  {
    const Coordinates straight = x;
    for (int d = 0; d < dim; ++d)
      x[d] += 0.04 * std::sin(4. * straight[(d + 1) % dim] + 3. * straight[(d + 2) % dim] + d);
  }
}

std::shared_ptr<const CoarseMesh> coarse_mesh(const RandomSpaceSettings &settings)
{
  const int cells = std::array{20, 4, 3}[settings.dimension - 1];
  MeshDescription box =
      random_box(settings.dimension, cells, 0.15, !settings.has_simplices, settings.seed);
  for (Coordinates &x : box.nodes)
  {
    if (settings.shapes == CellShapes::cubes || settings.shapes == CellShapes::sheared ||
        (settings.shapes == CellShapes::mixed && x[0] > 0.45))
      for (double &coordinate : x)
        coordinate = std::round(coordinate * cells) / cells;
    if (settings.shapes == CellShapes::sheared)
      x = {1.5 * x[0] + 0.3 * x[1] - 0.2 * x[2], x[1] + 0.25 * x[2], x[2]};
    for (unsigned d = 0; d < 3; ++d)
      x[d] *= settings.stretch[d];
  }
  if (settings.shapes == CellShapes::curved)
    bend(box);
  if (settings.has_simplices)
    cut_into_simplices(box);
  return std::make_shared<const CoarseMesh>(
      std::move(box), settings.dimension, Location{}, Periodicity{},
      settings.has_simplices ? Simplices::native : Simplices::split);
}

std::vector<int> random_degrees(const LocalMesh &mesh, const RandomSpaceSettings &settings)
{
  const int choices = settings.highest_degree - settings.lowest_degree + 1;
  std::vector<int> degrees(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    degrees[cell] = settings.lowest_degree +
                    generator_of(mesh.cells[cell], Purpose::degree, settings.seed)() % choices;
  return degrees;
}
} // namespace

RandomSpace::RandomSpace(const RandomSpaceSettings &settings, MPI_Comm ranks)
  : mesh(coarse_mesh(settings), 0, Communicator(settings.dimension == 1 ? MPI_COMM_SELF : ranks))
{
  if (settings.splits == Splits::directional)
    mesh.allow_directional_splits();
  for (unsigned round = 0; round < settings.refinement_rounds; ++round)
  {
    const std::shared_ptr<const LocalMesh> local = mesh.local();
    std::vector<CellChange> changes(local->owned);
    for (unsigned cell = 0; cell < local->owned; ++cell)
      if (const unsigned number = random_number(local->cells[cell], settings.seed + round);
          number % 5 == 0)
        changes[cell].split = 1 + number / 5 % all_directions(settings.dimension);
    mesh.adapt(changes);
  }

  const std::vector<int> degrees = random_degrees(*mesh.local(), settings);
  std::vector<std::vector<double>> records(degrees.size());
  mesh.rebalance({degrees.begin(), degrees.end()}, records);
  space = std::make_shared<const Space>(mesh.local(), random_degrees(*mesh.local(), settings),
                                        settings.components);
}

unsigned random_number(const Cell &cell, const unsigned seed)
{
  return generator_of(cell, Purpose::refinement, seed)();
}

Vector random_vector(const Space &space, const unsigned seed)
{
  Vector vector(space.size());
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    std::mt19937 random = generator_of(space.mesh().cells[cell], Purpose::entries, seed);
    for (std::size_t i = space.offset(cell); i < space.offset(cell + 1); ++i)
      vector[i] = std::ldexp(random(), -31) - 1.;
  }
  return vector;
}

std::vector<double> nodal_values(const Space &space, const Cell &cell, const int degree,
                                 const PointFunction &function)
{
  ReferenceGrid grid;
  grid.fill(basis(degree + 1).points);
  std::vector<MappedPoint> nodes;
  space.mesh().coarse->map(cell, grid, nodes);
  std::vector<double> values;
  for (unsigned c = 0; c < space.components(); ++c)
    for (const MappedPoint &node : nodes)
      values.push_back(function(node.x, c));
  return values;
}
} // namespace residua
