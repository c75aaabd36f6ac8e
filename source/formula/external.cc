#include "formula/external.h"

#include "formula/program.h"

namespace residua::formula
{
Formula formula_of(const std::vector<std::shared_ptr<const External>> &functions)
{
  Graph graph;
  std::vector<NodeId> components;
  components.reserve(functions.size());
  for (const std::shared_ptr<const External> &function : functions)
    components.push_back(graph.external(function));
  return Formula(std::make_shared<const Formula::Program>(graph, components));
}
} // namespace residua::formula
