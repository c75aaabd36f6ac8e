#include "solver/vertex_splitting.h"

#include "space/ghost_exchange.h"

#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <algorithm>

namespace residua
{
namespace
{
/// Makes the ranks agree on a number at each vertex.
class VertexExchange
{
public:
  explicit VertexExchange(const LocalMesh &mesh)
    : numbers(mesh.vertices.global.begin(), mesh.vertices.global.end())
    , ranks(mesh.communicator.handle())
    , local(-1, static_cast<int>(numbers.size()), numbers.data(), 0, ranks)
    , owned(-1, static_cast<int>(mesh.vertices.owned), 0, ranks)
    , to_local(local, owned)
  {
  }

  /// For numbers that are not negative.
  void take_maximum(std::vector<double> &values) const
  {
    Epetra_Vector everywhere(local);
    std::copy(values.begin(), values.end(), everywhere.Values());
    Epetra_Vector at_owner(owned);
    at_owner.Export(everywhere, to_local, AbsMax);
    everywhere.Import(at_owner, to_local, Insert);
    std::copy_n(everywhere.Values(), values.size(), values.begin());
  }

private:
  std::vector<int> numbers;
  Epetra_MpiComm ranks;
  Epetra_Map local;
  Epetra_Map owned;
  Epetra_Import to_local;
};

std::vector<bool> vertices_at_jumps(const Jacobian<double> &jacobian,
                                    const VertexExchange &exchange)
{
  const Space &space = *jacobian.space;
  const Vertices &vertices = space.mesh().vertices;
  const unsigned m = space.components();
  std::vector<double> greatest(vertices.global.size());
  std::vector<double> inverse_of_least(greatest.size());
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    Pack stiffness = 0.;
    for (unsigned row = m; row < (space.dimension() + 1) * m; ++row)
      stiffness += abs(jacobian.cells[b].integral(row, row));
    for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      for (unsigned k = 0; k < power(2, space.dimension()); ++k)
      {
        const unsigned vertex = vertices.cells[batches[b].index[lane]].vertices[k];
        greatest[vertex] = std::max(greatest[vertex], stiffness[lane]);
        inverse_of_least[vertex] = std::max(inverse_of_least[vertex], 1. / stiffness[lane]);
      }
  }
  exchange.take_maximum(greatest);
  exchange.take_maximum(inverse_of_least);

  constexpr double jump = 200.;
  std::vector<bool> at_jump(greatest.size());
  for (std::size_t vertex = 0; vertex < at_jump.size(); ++vertex)
    at_jump[vertex] = greatest[vertex] * inverse_of_least[vertex] > jump;
  return at_jump;
}
} // namespace

SplitVertices::SplitVertices(const Jacobian<double> &jacobian)
{
  const LocalMesh &mesh = jacobian.space->mesh();
  const VertexExchange exchange(mesh);
  const std::vector<bool> at_jump = vertices_at_jumps(jacobian, exchange);
  const unsigned corners = power(2, mesh.dimension());

  // The new order: the owned vertices that stay, the copies, and the others that stay.
  std::vector<unsigned> renumbered(at_jump.size());
  for (unsigned vertex = 0; vertex < mesh.vertices.owned; ++vertex)
    if (!at_jump[vertex])
      renumbered[vertex] = owned++;
  unsigned next_copy = owned;
  for (const OfCell &cell : mesh.vertices.cells)
    owned += std::count_if(cell.vertices.begin(), cell.vertices.begin() + corners,
                           [&](const unsigned vertex) { return at_jump[vertex]; });

  const std::size_t first = mesh.communicator.count_before(owned);
  for (unsigned i = 0; i < owned; ++i)
    global.push_back(first + i);
  std::vector<double> numbers(at_jump.size());
  for (unsigned vertex = 0; vertex < mesh.vertices.owned; ++vertex)
    numbers[vertex] = static_cast<double>(first + renumbered[vertex]);
  exchange.take_maximum(numbers);
  for (unsigned vertex = mesh.vertices.owned; vertex < at_jump.size(); ++vertex)
    if (!at_jump[vertex])
    {
      renumbered[vertex] = static_cast<unsigned>(global.size());
      global.push_back(static_cast<std::size_t>(numbers[vertex]));
    }

  cells = mesh.vertices.cells;
  for (OfCell &cell : cells)
  {
    const unsigned copies_before = next_copy;
    for (unsigned k = 0; k < corners; ++k)
      cell.vertices[k] = at_jump[cell.vertices[k]] ? next_copy++ : renumbered[cell.vertices[k]];
    is_split.push_back(next_copy > copies_before ? 1 : 0);
  }
  append_ghosts(mesh, is_split);
}
} // namespace residua
