#pragma once

#include "formula/external.h"
#include "formula/operation.h"
#include "formula/table.h"
#include "formula/variables.h"

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

namespace residua::formula
{
using NodeId = std::size_t;
constexpr NodeId no_node = std::numeric_limits<NodeId>::max();
using Operands = std::array<NodeId, 3>;

struct Node
{
  Operation operation = Operation::constant;
  Operands operands = {no_node, no_node, no_node};
  double value = 0.;               ///< Of a constant.
  Variable variable = Variable::x; ///< Of a variable.
  std::shared_ptr<const External> external;
  /// Of a table, of its first_argument, and of the look_up.
  std::shared_ptr<const Table> table;
  VariableSet dependencies;
};

/// Expressions, simplified as they are built, in which equal subexpressions are one node. Operands
/// precede their users, so every pass is a loop and no formula is too deep for the stack.
class Graph
{
public:
  NodeId constant(double value);
  NodeId variable(Variable variable);
  NodeId external(std::shared_ptr<const External> function);
  /// The arguments that the table lacks are no_node.
  NodeId look_up(std::shared_ptr<const Table> table, const Operands &arguments);
  NodeId apply(Operation operation, NodeId a, NodeId b = no_node, NodeId c = no_node);

  /// By value, since the graph may grow while the caller looks at the node.
  Node operator[](const NodeId id) const { return nodes[id]; }
  std::size_t size() const { return nodes.size(); }

  std::optional<double> constant_value(NodeId id) const;

  /// Of a look_up.
  Operands arguments_of(NodeId id) const;

  /// The roots and all that they depend on, operands first.
  std::vector<NodeId> needed_for(const std::vector<NodeId> &roots) const;

  /// Copies expressions from another graph, and returns the copies of their roots.
  std::vector<NodeId> copy(const Graph &other, const std::vector<NodeId> &roots);

  /// The same, with `build(operation, operands)` making each node that has operands, and with the
  /// nodes `state`, if given, for the variables of the state.
  template <typename Build>
  std::vector<NodeId> copy(const Graph &other, std::vector<NodeId> roots, const Build &build,
                           const std::vector<NodeId> &state = {})
  {
    std::vector<NodeId> copies(other.size(), no_node);
    for (const NodeId id : other.needed_for(roots))
    {
      Node node = other[id];
      for (NodeId &operand : node.operands)
        if (operand != no_node)
          operand = copies[operand];
      if (node.operation == Operation::variable && node.variable >= Variable::state &&
          !state.empty())
        copies[id] = state.at(info_of(node.variable).direction);
      else
        copies[id] =
            node.operands[0] == no_node ? find_or_add(node) : build(node.operation, node.operands);
    }
    for (NodeId &root : roots)
      root = copies[root];
    return roots;
  }

private:
  NodeId find_or_add(const Node &node);

  /// A constant is known by its bits, which tell 0 from -0 and equate NaN with itself.
  using Key =
      std::tuple<Operation, Operands, std::uint64_t, Variable, const External *, const Table *>;

  std::vector<Node> nodes;
  std::map<Key, NodeId> ids;
};
} // namespace residua::formula
