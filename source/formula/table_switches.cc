#include "formula/table_switches.h"

namespace residua::formula
{
std::vector<NodeId> table_switches(Graph &graph, const NodeId id,
                                   std::vector<double> TableBreaks::*const kind)
{
  const Node node = graph[id];
  std::vector<NodeId> switches;
  for (std::size_t axis = 0; node.operation == Operation::look_up && axis < node.table->axes();
       ++axis)
    if (const std::vector<double> &positions = node.table->breaks(axis).*kind; !positions.empty())
      switches.push_back(graph.look_up(Table::alternating_at(positions),
                                       {graph.arguments_of(id)[axis], no_node, no_node}));
  return switches;
}
} // namespace residua::formula
