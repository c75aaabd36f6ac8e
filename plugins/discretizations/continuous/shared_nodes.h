#pragma once

#include <residua/method.h>

#include <optional>

namespace residua
{
/// For each node of each owned cell's NodeSet, a combination of the shared nodes.
struct NodeTable
{
  struct Term
  {
    unsigned node = 0;
    double weight = 0.;
  };

  /// Row i has the terms from starts[i] to starts[i + 1].
  std::vector<std::size_t> starts = {0};
  std::vector<Term> terms;
};

/// The nodes that determine a continuous function on the owned cells. They are in this order: the
/// owned ones that are free; the owned ones that a boundary fixes, by boundary; those of other
/// ranks, by rank.
struct SharedNodes
{
  /// All ranks must call it. `fixes` says which boundaries prescribe the values.
  SharedNodes(const Space &space, const std::vector<bool> &fixes);

  unsigned size() const { return static_cast<unsigned>(global.size()); }

  unsigned free = 0;
  unsigned owned = 0;
  /// The number among the free nodes of all ranks; -1 for a fixed one.
  std::vector<int> global;
  /// Of the owned nodes.
  std::vector<Site> sites;

  /// Where each owned cell's rows start in the tables.
  std::vector<std::size_t> first_rows;
  /// The values in the cells' nodes, from those in the shared ones.
  NodeTable values;
  /// The transpose of a way back: each free node takes its value from one cell.
  NodeTable sources;

  /// From the other ranks' nodes to their owners.
  std::optional<Route> route;
  /// The owned node of each record that arrives by it.
  std::vector<unsigned> lent;
};
} // namespace residua
