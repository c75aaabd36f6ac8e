#include "formula/table_excesses.h"

#include "formula/program.h"

namespace residua
{
using formula::Graph;
using formula::NodeId;
using formula::Operation;

namespace
{
/// The condition that some root would be another if the look_up `call` gave another value.
NodeId matters(Graph &graph, const std::vector<NodeId> &roots, const NodeId call)
{
  const Graph original = graph;
  const std::vector<NodeId> others = graph.copy(
      original, roots,
      [&](const Operation operation, const formula::Operands &operands)
      {
        const NodeId id = graph.apply(operation, operands[0], operands[1], operands[2]);
        return id != call ? id
                          : graph.apply(Operation::add, graph.constant(M_1_PI),
                                        graph.apply(Operation::multiply, graph.constant(M_E), id));
      });
  NodeId differs = graph.constant(0.);
  for (std::size_t c = 0; c < roots.size(); ++c)
    differs = graph.apply(Operation::logical_or, differs,
                          graph.apply(Operation::not_equal, roots[c], others[c]));
  return differs;
}
} // namespace

std::vector<TableExcess> table_excesses(const Formula &formula)
{
  if (formula.size() == 0)
    return {};
  const Formula::Program &program = *formula.compiled();
  std::vector<TableExcess> all;
  for (const NodeId id : program.graph.needed_for(program.components))
    if (const formula::Node node = program.graph[id];
        node.operation == Operation::look_up && !node.table->name().empty())
    {
      Graph graph = program.graph;
      const NodeId counts = matters(graph, program.components, id);
      for (std::size_t axis = 0; axis < node.table->axes(); ++axis)
      {
        const NodeId argument = graph.arguments_of(id)[axis];
        const auto [low, high] = node.table->span(axis);
        const NodeId held = graph.apply(Operation::min, graph.constant(high),
                                        graph.apply(Operation::max, graph.constant(low), argument));
        const auto formula_of = [&](const NodeId root)
        { return Formula(std::make_shared<const Formula::Program>(graph, std::vector{root})); };
        const Formula excess = formula_of(graph.apply(Operation::subtract, argument, held));
        const Formula counted = excess * formula_of(counts);
        // Data that are known beforehand count for any state.
        all.push_back({node.table, axis,
                       counted.depends_on(Variable::state) && !excess.depends_on(Variable::state)
                           ? excess
                           : counted});
      }
    }
  return all;
}
} // namespace residua
