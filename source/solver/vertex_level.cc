#include "solver/vertex_level.h"

#include "mesh/forest/ghost_exchange.h"
#include "operator/mapping_data.h"

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <numeric>

namespace residua
{
namespace
{
std::vector<double> stiffnesses_of(const Jacobian<double> &jacobian)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  std::vector<double> stiffnesses(space.mesh().owned);
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    Pack stiffness = 0.;
    for (unsigned row = m; row < (space.dimension() + 1) * m; ++row)
      stiffness += abs(jacobian.cells[b].integral(row, row));
    for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      stiffnesses[batches[b].index[lane]] = stiffness[lane];
  }
  return stiffnesses;
}

/// Whether some cell is much stiffer in one direction than in another.
bool is_anisotropic(const Jacobian<double> &jacobian)
{
  constexpr double much = 6.;
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  bool is_so = false;
  for (const PointMatrix<double> &matrix : jacobian.cells.distinct)
    for (unsigned row = m; row < (space.dimension() + 1) * m; ++row)
      for (unsigned other = m + row % m; other < (space.dimension() + 1) * m; other += m)
        is_so = is_so || !all_lanes(abs(matrix.integral(row, row)) <=
                                    much * abs(matrix.integral(other, other)));
  return space.ranks().any(is_so);
}

/// The rows of a sparse matrix while it is summed, each with room for a known number of entries.
class Rows
{
public:
  explicit Rows(const std::vector<int> &room)
    : starts(room.size() + 1)
    , lengths(room.size())
  {
    for (std::size_t row = 0; row < room.size(); ++row)
      starts[row + 1] = starts[row] + room[row];
    columns.resize(starts.back());
    values.resize(starts.back());
  }

  double &at(const std::size_t row, const int column)
  {
    int *first = &columns[starts[row]];
    const auto place = std::find(first, first + lengths[row], column) - first;
    if (place == lengths[row])
      first[lengths[row]++] = column;
    return values[starts[row] + place];
  }

  std::vector<std::size_t> starts;
  std::vector<int> lengths;
  std::vector<int> columns;
  std::vector<double> values;
};
} // namespace

VertexLevel::VertexLevel(Jacobian<double> &jacobian)
  : space(jacobian.space)
  , vertices(space->mesh(), stiffnesses_of(jacobian))
  , corners(power(2, space->dimension()))
{
  for (unsigned corner = 0; corner < corners; ++corner)
    for (unsigned node = 0; node < corners; ++node)
    {
      embedding[corner][node] = 1.;
      for (int d = 0; d < space->dimension(); ++d)
        embedding[corner][node] *= basis(2).points[((corner ^ node) >> d & 1U) != 0 ? 0 : 1];
    }

  const auto m = static_cast<int>(space->components());
  std::vector<int> numbers;
  for (const std::size_t vertex : vertices.global)
    for (int c = 0; c < m; ++c)
      numbers.push_back(static_cast<int>(vertex) * m + c);
  const Epetra_MpiComm ranks(space->ranks().handle());
  const Epetra_Map local(-1, static_cast<int>(numbers.size()), numbers.data(), 0, ranks);
  const Epetra_Map owned(-1, static_cast<int>(vertices.owned) * m, 0, ranks);
  local_values = std::make_unique<Epetra_Vector>(local);
  owned_values = std::make_unique<Epetra_Vector>(owned);
  to_local = std::make_unique<Epetra_Import>(local, owned);

  // Where the functions are continuous, the interior faces add nothing.
  const auto has_jumps = [&](const Face &face)
  {
    return face.kind == Face::Kind::hanging || vertices.is_split[face.inner.cell] != 0 ||
           vertices.is_split[face.outer.cell] != 0;
  };
  SparseMatrix matrix = assemble(BlockMatrix(jacobian, has_jumps), local, owned);
  if (jacobian.is_floating)
    pin_constant(*matrix);
  constexpr int few_unknowns = 1500;
  inverse = owned.NumGlobalElements() <= few_unknowns || space->dimension() == 1
                ? factorise(std::move(matrix), Factoriser::serial)
            : is_anisotropic(jacobian)
                ? classical_multigrid(*matrix, m)
                : algebraic_multigrid(std::move(matrix), m, AlgebraicLevels::many);
}

VertexLevel::~VertexLevel() = default;

SparseMatrix VertexLevel::assemble(const BlockMatrix &blocks, const Epetra_Map &local,
                                   const Epetra_Map &owned) const
{
  const unsigned m = space->components();
  const unsigned size = m * corners;
  std::vector<int> room(local.NumMyElements());
  std::vector<std::array<int, 8>> global(vertices.cells.size());
  for (unsigned cell = 0; cell < global.size(); ++cell)
    for (unsigned k = 0; k < corners; ++k)
    {
      const unsigned vertex = vertices.cells[cell][k];
      global[cell][k] = static_cast<int>(vertices.global[vertex]);
      for (unsigned c = 0; c < m; ++c)
        room[vertex * m + c] += static_cast<int>(size * blocks.row(cell).size());
    }
  append_ghosts(space->mesh(), global);

  Rows rows(room);
  std::vector<double> column(size);
  const auto add_column = [&](const unsigned cell, const int number)
  {
    for (unsigned c = 0; c < m; ++c)
      for (unsigned k = 0; k < corners; ++k)
        rows.at(vertices.cells[cell][k] * m + c, number) += std::inner_product(
            &column[c * corners], &column[c * corners] + corners, embedding[k].begin(), 0.);
  };
  for (unsigned cell = 0; cell < vertices.cells.size(); ++cell)
    for (const BlockMatrix::Block &block : blocks.row(cell))
      for (unsigned c = 0; c < m; ++c)
        for (unsigned k = 0; k < corners; ++k)
        {
          const double *entries = blocks.entries(block) + c * corners * size;
          std::fill(column.begin(), column.end(), 0.);
          for (unsigned node = 0; node < corners; ++node)
            for (unsigned i = 0; i < size; ++i)
              column[i] += entries[node * size + i] * embedding[k][node];
          add_column(cell, static_cast<int>(global[block.column][k] * m + c));
        }

  // What is constant across thin cells has less energy than the entries have round-off, which must
  // not make it negative.
  constexpr double round_off = 1e-15;
  for (int row = 0; row < local.NumMyElements(); ++row)
    rows.at(row, local.GID(row)) *= 1. + round_off;

  rows.lengths.push_back(0); // A rank without cells needs an array too.
  auto matrix = std::make_shared<Epetra_FECrsMatrix>(Copy, owned, rows.lengths.data());
  for (int row = 0; row < local.NumMyElements(); ++row)
    matrix->InsertGlobalValues(local.GID(row), rows.lengths[row], &rows.values[rows.starts[row]],
                               &rows.columns[rows.starts[row]]);
  matrix->GlobalAssemble();
  return matrix;
}

template <typename Number>
void VertexLevel::correct(const BasicVector<Number> &residual, BasicVector<Number> &x)
{
  const std::vector<std::array<unsigned, 8>> &cells = vertices.cells;
  const unsigned m = space->components();
  double *values = local_values->Values();
  // Calls visit(cell's vertices, component, first entry, number of corners).
  const auto for_each_cell = [&](const auto &visit)
  {
    with_dimension(space->dimension(),
                   [&](const auto dim)
                   {
                     constexpr std::integral_constant<unsigned, power(2, dim)> count;
                     for (std::size_t cell = 0; cell < cells.size(); ++cell)
                       for (unsigned c = 0; c < m; ++c)
                         visit(cells[cell], c, (cell * m + c) * count, count);
                   });
  };

  local_values->PutScalar(0.);
  for_each_cell(
      [&](const auto &numbers, const unsigned c, const std::size_t first, const auto count)
      {
        const auto nodes =
            make_tensor<count>([&](const int i) { return double{residual[first + i]}; });
        for (unsigned k = 0; k < count; ++k)
          values[numbers[k] * m + c] +=
              dot(nodes, make_tensor<count>([&](const int i) { return embedding[k][i]; }));
      });
  owned_values->PutScalar(0.);
  owned_values->Export(*local_values, *to_local, Add);
  rhs.assign(owned_values->Values(), owned_values->Values() + owned_values->MyLength());
  inverse->apply(rhs, solution);
  std::copy(solution.begin(), solution.end(), owned_values->Values());
  local_values->Import(*owned_values, *to_local, Insert);
  for_each_cell(
      [&](const auto &numbers, const unsigned c, const std::size_t first, const auto count)
      {
        const auto at_vertices =
            make_tensor<count>([&](const int k) { return values[numbers[k] * m + c]; });
        for (unsigned i = 0; i < count; ++i)
          x[first + i] += static_cast<Number>(
              dot(at_vertices, make_tensor<count>([&](const int k) { return embedding[k][i]; })));
      });
}

template void VertexLevel::correct(const BasicVector<double> &, BasicVector<double> &);
template void VertexLevel::correct(const BasicVector<float> &, BasicVector<float> &);
} // namespace residua
