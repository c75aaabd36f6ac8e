#include "formula/terms.h"

#include "formula/program.h"
#include "formula/table_switches.h"

namespace residua
{
Terms split_by_state(const Formula &formula)
{
  using formula::NodeId;
  using formula::Operation;
  formula::Graph graph = formula.compiled()->graph;
  const NodeId zero = graph.constant(0.);
  std::vector<std::array<NodeId, 2>> parts(graph.size());
  for (const NodeId id : graph.needed_for(formula.compiled()->components))
  {
    const formula::Node node = graph[id];
    const NodeId a = node.operands[0];
    const NodeId b = node.operands[1];
    const bool has_state = node.dependencies[formula::index_of(Variable::state)];
    parts[id] = {has_state ? zero : id, has_state ? id : zero};
    for (std::size_t k = 0; has_state && k < 2; ++k)
      if (node.operation == Operation::add || node.operation == Operation::subtract)
        parts[id][k] = graph.apply(node.operation, parts[a][k], parts[b][k]);
      else if (node.operation == Operation::negate)
        parts[id][k] = graph.apply(node.operation, parts[a][k]);
      else if (node.operation == Operation::multiply && graph.constant_value(a))
        parts[id][k] = graph.apply(node.operation, a, parts[b][k]);
      else if (node.operation == Operation::divide && graph.constant_value(b))
        parts[id][k] = graph.apply(node.operation, parts[a][k], b);
  }
  const auto part = [&](const std::size_t k)
  {
    std::vector<NodeId> roots = formula.compiled()->components;
    for (NodeId &root : roots)
      root = parts[root][k];
    return Formula(std::make_shared<const Formula::Program>(graph, roots));
  };
  return {part(0), part(1)};
}

TimeTerms time_terms(const Formula &formula)
{
  using formula::NodeId;
  if (!formula.depends_on(Variable::t))
    return {};
  formula::Graph graph = formula.compiled()->graph;
  constexpr std::size_t time = formula::index_of(Variable::t);
  const auto is_pure = [&](const NodeId id)
  { return id != formula::no_node && graph[id].dependencies == formula::VariableSet().set(time); };
  std::vector<NodeId> pure;
  std::vector<NodeId> mixed;
  const std::vector<NodeId> &roots = formula.compiled()->components;
  std::copy_if(roots.begin(), roots.end(), std::back_inserter(pure), is_pure);
  for (const NodeId id : graph.needed_for(roots))
    if (const formula::Node node = graph[id]; node.dependencies[time] && !is_pure(id))
    {
      std::copy_if(node.operands.begin(), node.operands.end(), std::back_inserter(pure), is_pure);
      const std::vector<NodeId> corners = table_switches(graph, id, &formula::TableBreaks::corners);
      std::copy_if(corners.begin(), corners.end(), std::back_inserter(pure), is_pure);
      if (node.operation >= formula::Operation::divide)
        mixed.push_back(id);
    }
  return {Formula(std::make_shared<const Formula::Program>(graph, pure)),
          Formula(std::make_shared<const Formula::Program>(graph, mixed))};
}

Formula state_terms(const Formula &formula)
{
  if (!formula.depends_on(Variable::state))
    return {};
  const formula::Graph &graph = formula.compiled()->graph;
  std::vector<formula::NodeId> terms;
  for (const formula::NodeId id : graph.needed_for(formula.compiled()->components))
    if (graph[id].dependencies[formula::index_of(Variable::state)] &&
        graph[id].operation >= formula::Operation::divide &&
        graph[id].operation != formula::Operation::abs)
      terms.push_back(id);
  return Formula(std::make_shared<const Formula::Program>(graph, terms));
}
} // namespace residua
