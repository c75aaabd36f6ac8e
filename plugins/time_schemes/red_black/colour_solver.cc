#include "colour_solver.h"

#include "node_set.h"

namespace residua
{
ColourNodes::ColourNodes(const ContinuousBasis &basis,
                         const std::vector<std::vector<unsigned>> &cells)
  : counts(basis.nodes.size())
  , inner(cells.size())
{
  const SharedNodes &shared = basis.nodes;
  const std::size_t corners = node_set(*basis.space().mesh().coarse, 1).nodes.size();
  for (std::size_t part = 0; part < cells.size(); ++part)
  {
    std::vector<unsigned> &own = inner[part];
    for (const unsigned cell : cells[part])
      for (std::size_t k = 0; k < corners; ++k)
        own.push_back(shared.values.terms[shared.values.starts[shared.first_rows[cell] + k]].node);
    std::sort(own.begin(), own.end());
    own.erase(std::unique(own.begin(), own.end()), own.end());
    for (const unsigned node : own)
      ++counts[node];
  }
  basis.add_up(counts);
  basis.fetch(counts);
  for (std::vector<unsigned> &own : inner)
    own.erase(std::remove_if(own.begin(), own.end(),
                             [&](const unsigned node)
                             { return shared.global[node] < 0 || counts[node] > 1.; }),
              own.end());

  std::vector<int> owned;
  for (unsigned node = 0; node < shared.free; ++node)
    if (counts[node] > 1.)
      owned.push_back(shared.global[node]);
  const std::vector<int> all = gather_all(basis.space().ranks(), owned);
  all_crosses = static_cast<int>(all.size());
  for (unsigned node = 0; node < shared.size(); ++node)
    if (counts[node] > 1. && shared.global[node] >= 0)
      crosses.emplace_back(node, std::lower_bound(all.begin(), all.end(), shared.global[node]) -
                                     all.begin());
}

ColourSolver::ColourSolver(const ContinuousBasis &basis_, const ColourNodes &nodes_,
                           const NodalMatrix &matrix_, const Vector &diagonal)
  : basis(basis_)
  , nodes(nodes_)
  , matrix(matrix_)
  , parts(nodes.inner.size())
  , cross_numbers(nodes.crosses.begin(), nodes.crosses.end())
{
  std::vector<int> places(basis.nodes.size(), -1);
  for (const std::vector<unsigned> &inner : nodes.inner)
    for (std::size_t i = 0; i < inner.size(); ++i)
      places[inner[i]] = static_cast<int>(i);
  bool is_singular = false;
  try
  {
    for (std::size_t part = 0; part < parts.size(); ++part)
      if (!nodes.inner[part].empty())
        factorise_part(part, diagonal, places);
  }
  catch (const SharedFailure &)
  {
    is_singular = true;
  }
  if (basis.space().ranks().any(is_singular))
    throw SharedFailure("a subdomain's matrix is singular or too large. Check the coefficients, "
                        "or use more subdomains.");
  if (nodes.all_crosses > 0)
    factorise_crosses(diagonal, places);
}

void ColourSolver::factorise_part(const std::size_t number, const Vector &diagonal,
                                  const std::vector<int> &places)
{
  const std::vector<unsigned> &inner = nodes.inner[number];
  Part &part = parts[number];
  std::vector<SparseEntry> entries;
  for (int i = 0; i < static_cast<int>(inner.size()); ++i)
    for (std::size_t k = matrix.starts[inner[i]]; k < matrix.starts[inner[i] + 1]; ++k)
      if (const unsigned node = matrix.columns[k]; places[node] >= 0)
      {
        if (node == inner[i] || matrix.values[k] != 0.)
          entries.push_back(
              {i, places[node], matrix.values[k] + (node == inner[i] ? diagonal[node] : 0.)});
      }
      else if (basis.nodes.global[node] < 0)
        part.to_fixed.push_back({i, static_cast<int>(node), matrix.values[k]});
      else
        part.responses.try_emplace(cross_numbers.at(node), inner.size()).first->second[i] =
            matrix.values[k];
  part.inverse =
      factorise(to_sparse(Communicator(MPI_COMM_SELF), static_cast<int>(inner.size()), entries),
                Factoriser::serial);
  for (auto &[cross, column] : part.responses)
    part.inverse->apply(Vector(column), column);
}

void ColourSolver::factorise_crosses(const Vector &diagonal, const std::vector<int> &places)
{
  std::vector<const Part *> part_of(places.size());
  for (std::size_t part = 0; part < parts.size(); ++part)
    for (const unsigned node : nodes.inner[part])
      part_of[node] = &parts[part];
  std::vector<SparseEntry> entries;
  for (const auto &[row, number] : nodes.crosses)
  {
    if (row < basis.nodes.owned)
      entries.push_back({number, number, diagonal[row]});
    for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
      if (const unsigned node = matrix.columns[k]; places[node] >= 0)
        for (const auto &[other, response] : part_of[node]->responses)
          entries.push_back({number, other, -matrix.values[k] * response[places[node]]});
      else if (basis.nodes.global[node] >= 0)
        entries.push_back({number, cross_numbers.at(node), matrix.values[k]});
  }
  schur = factorise(to_sparse(Communicator(MPI_COMM_SELF), nodes.all_crosses,
                              gather_all(basis.space().ranks(), entries)),
                    Factoriser::serial);
}

void ColourSolver::solve(const Vector &rhs, Vector &x)
{
  Vector own;
  Vector solution;
  for (std::size_t part = 0; part < parts.size(); ++part)
  {
    const std::vector<unsigned> &inner = nodes.inner[part];
    if (inner.empty())
      continue;
    own.resize(inner.size());
    std::transform(inner.begin(), inner.end(), own.begin(),
                   [&](const unsigned node) { return rhs[node]; });
    for (const auto &[row, node, value] : parts[part].to_fixed)
      own[row] -= value * x[node];
    parts[part].inverse->apply(own, solution);
    for (std::size_t i = 0; i < inner.size(); ++i)
      x[inner[i]] = solution[i];
  }
  if (!schur)
    return;

  std::vector<double> rest(nodes.all_crosses);
  for (const auto &[node, number] : nodes.crosses)
    x[node] = 0.;
  for (const auto &[node, number] : nodes.crosses)
    rest[number] = (node < basis.nodes.owned ? rhs[node] : 0.) - matrix.row_times(node, x);
  basis.space().ranks().sum(rest);
  schur->apply({rest.begin(), rest.end()}, solution);
  for (const auto &[node, number] : nodes.crosses)
    x[node] = solution[number];
  for (std::size_t part = 0; part < parts.size(); ++part)
    for (const auto &[number, response] : parts[part].responses)
      for (std::size_t i = 0; i < response.size(); ++i)
        x[nodes.inner[part][i]] -= solution[number] * response[i];
}
} // namespace residua
