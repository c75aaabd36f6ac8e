#pragma once

#include "nodal_matrix.h"

#include <map>

namespace residua
{
/// The shared nodes in the closure of one colour.
struct ColourNodes
{
  /// `cells` lists the owned cells of each of this rank's subdomains of that colour.
  ColourNodes(const ContinuousBasis &basis, const std::vector<std::vector<unsigned>> &cells);

  /// For each shared node, on how many of the colour's subdomains it lies, over all ranks.
  Vector counts;
  /// For each of this rank's subdomains, the free nodes that lie on no other.
  std::vector<std::vector<unsigned>> inner;
  /// This rank's other free nodes, with their numbers among the cross points of all ranks.
  std::vector<std::pair<unsigned, int>> crosses;
  int all_crosses = 0;
};

/// Solves (diagonal + K) x = rhs on the free nodes of one colour. Each subdomain is factorised by
/// itself, and every rank holds the Schur complement of the cross points. All ranks must make the
/// same calls.
class ColourSolver
{
public:
  /// The first three must outlive the solver. Vectors hold all shared nodes.
  ColourSolver(const ContinuousBasis &basis, const ColourNodes &nodes, const NodalMatrix &matrix,
               const Vector &diagonal);

  /// x holds the values of the fixed nodes, and gets those of this rank's free ones of the colour.
  void solve(const Vector &rhs, Vector &x);

private:
  struct Part
  {
    std::unique_ptr<SparseInverse> inverse;
    /// The entries in the columns of fixed nodes: by the part's row and the shared node.
    std::vector<SparseEntry> to_fixed;
    /// By the number of a cross point, what a value of 1 there takes from the solution.
    std::map<int, Vector> responses;
  };

  void factorise_part(std::size_t number, const Vector &diagonal, const std::vector<int> &places);
  void factorise_crosses(const Vector &diagonal, const std::vector<int> &places);

  const ContinuousBasis &basis;
  const ColourNodes &nodes;
  const NodalMatrix &matrix;
  std::vector<Part> parts;
  /// By shared node.
  std::map<unsigned, int> cross_numbers;
  std::unique_ptr<SparseInverse> schur;
};
} // namespace residua
