#pragma once

#include "shared_nodes.h"

namespace residua
{
/// The continuous functions within a Space. Nodal vectors are [shared node][component], and hold
/// the free nodes, the owned ones or all. All ranks must make the same calls.
class ContinuousBasis
{
public:
  ContinuousBasis(std::shared_ptr<const Space> space, const std::vector<bool> &fixes);

  const Space &space() const { return *functions; }

  /// The entries for the free nodes, and for the owned ones.
  std::size_t free_size() const { return std::size_t{nodes.free} * m; }
  std::size_t owned_size() const { return std::size_t{nodes.owned} * m; }

  /// The function that has these values; 0 in the owned nodes that they leave out.
  void expand(Vector values, Vector &u) const;

  /// A function's values in the free nodes. Where it jumps, they are those of one cell.
  Vector free_values(const Vector &u) const;

  /// From a functional's entries to what it gives for the owned nodes' basis functions.
  Vector test(const Vector &entries) const;

  /// The entries of a functional that gives this for the free nodes, and 0 for the fixed ones.
  void represent(const Vector &tested, Vector &entries) const;

  /// Extends the owned nodes' values to all.
  void fetch(Vector &values) const;

  /// Adds the other ranks' entries to their owners', and keeps those.
  void add_up(Vector &sums) const;

  const SharedNodes nodes;

private:
  struct NodeSetMatrix;

  void spread(const NodeTable &table, const NodeSetMatrix &matrix, const Vector &values,
              Vector &entries) const;
  void gather(const NodeTable &table, const NodeSetMatrix &matrix, const Vector &entries,
              Vector &sums) const;

  std::shared_ptr<const Space> functions;
  unsigned m;
};
} // namespace residua
