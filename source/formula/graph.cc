#include "formula/graph.h"

#include "formula/kernels.h"
#include "formula/simplify.h"

#include <cstring>
#include <utility>

namespace residua::formula
{
NodeId Graph::constant(const double value)
{
  Node node;
  node.value = value;
  return find_or_add(node);
}

NodeId Graph::variable(const Variable variable)
{
  Node node;
  node.operation = Operation::variable;
  node.variable = variable;
  node.dependencies.set(index_of(variable));
  return find_or_add(node);
}

NodeId Graph::external(std::shared_ptr<const External> function)
{
  Node node;
  node.operation = Operation::external;
  node.dependencies = function->dependencies();
  node.external = std::move(function);
  return find_or_add(node);
}

NodeId Graph::look_up(std::shared_ptr<const Table> table, const Operands &arguments)
{
  Node node;
  node.operation = Operation::table;
  node.table = std::move(table);
  return apply(Operation::look_up,
               apply(Operation::first_argument, find_or_add(node), arguments[0]), arguments[1],
               arguments[2]);
}

NodeId Graph::apply(const Operation operation, NodeId a, NodeId b, const NodeId c)
{
  // One order for a + b and b + a, with a constant first.
  const bool commutes = operation == Operation::add || operation == Operation::multiply;
  if (commutes && std::pair(!constant_value(b), b) < std::pair(!constant_value(a), a))
    std::swap(a, b);

  Node node;
  node.operation = operation;
  node.operands = {a, b, c};
  std::array<double, 3> values{};
  for (std::size_t i = 0; i < node.operands.size() && node.operands[i] != no_node; ++i)
  {
    node.dependencies |= nodes[node.operands[i]].dependencies;
    values[i] = nodes[node.operands[i]].value;
  }
  if (operation == Operation::first_argument || operation == Operation::look_up)
    node.table = nodes[a].table;
  // As a constant it would lose the table, which the other arguments may still need.
  if (operation == Operation::first_argument)
    node.value = values[1];
  else if (node.dependencies.none())
    return constant(node.table ? (*node.table)(values) : compute(operation, values));
  if (const auto simpler = simplify(*this, operation, node.operands))
    return *simpler;
  return find_or_add(node);
}

std::optional<double> Graph::constant_value(const NodeId id) const
{
  if (nodes[id].operation != Operation::constant)
    return std::nullopt;
  return nodes[id].value;
}

Operands Graph::arguments_of(const NodeId id) const
{
  const auto [first, second, third] = nodes[id].operands;
  return {nodes[first].operands[1], second, third};
}

std::vector<NodeId> Graph::needed_for(const std::vector<NodeId> &roots) const
{
  std::vector<bool> is_needed(size(), false);
  for (const NodeId root : roots)
    is_needed[root] = true;
  std::vector<NodeId> users_first;
  for (NodeId id = size(); id-- > 0;)
    if (is_needed[id])
    {
      users_first.push_back(id);
      for (const NodeId operand : nodes[id].operands)
        if (operand != no_node)
          is_needed[operand] = true;
    }
  return {users_first.rbegin(), users_first.rend()};
}

std::vector<NodeId> Graph::copy(const Graph &other, const std::vector<NodeId> &roots)
{
  return copy(other, roots,
              [this](const Operation operation, const Operands &operands)
              { return apply(operation, operands[0], operands[1], operands[2]); });
}

NodeId Graph::find_or_add(const Node &node)
{
  std::uint64_t bits = 0;
  std::memcpy(&bits, &node.value, sizeof bits);
  const auto [entry, is_new] = ids.try_emplace(
      {node.operation, node.operands, bits, node.variable, node.external.get(), node.table.get()},
      size());
  if (is_new)
    nodes.push_back(node);
  return entry->second;
}
} // namespace residua::formula
