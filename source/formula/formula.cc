#include <residua/formula.h>

#include "formula/compiler.h"
#include "formula/derivative.h"
#include "formula/program.h"

#include <algorithm>
#include <utility>

namespace residua
{
namespace
{
template <typename Predicate>
bool all_components(const Formula::Program *const program, const Predicate &holds)
{
  return program == nullptr ||
         std::all_of(program->components.begin(), program->components.end(),
                     [&](const formula::NodeId id) { return holds(program->graph[id]); });
}

Formula combined(const formula::Operation operation, const Formula::Program &a,
                 const Formula::Program &b)
{
  formula::Graph graph = a.graph;
  const formula::NodeId result =
      graph.apply(operation, a.components[0], graph.copy(b.graph, b.components)[0]);
  return Formula(std::make_shared<const Formula::Program>(graph, std::vector{result}));
}
} // namespace

Formula::Formula(std::shared_ptr<const Program> program)
  : program(std::move(program))
{
}

Formula Formula::parse(const std::string &text, const std::vector<std::string> &state_names)
{
  return compile_formula(text, {3, false, state_names});
}

Formula Formula::join(const std::vector<Formula> &parts)
{
  formula::Graph graph;
  std::vector<formula::NodeId> components;
  for (const Formula &part : parts)
    if (part.program)
      for (const formula::NodeId id : graph.copy(part.program->graph, part.program->components))
        components.push_back(id);
  return Formula(std::make_shared<const Program>(graph, components));
}

unsigned Formula::size() const
{
  return program ? static_cast<unsigned>(program->components.size()) : 0;
}

bool Formula::depends_on(const Variable variable) const
{
  return !all_components(program.get(), [variable](const formula::Node &node)
                         { return !node.dependencies[formula::index_of(variable)]; });
}

bool Formula::depends_on_place() const
{
  const std::array place = {Variable::x, Variable::y, Variable::z, Variable::material_id,
                            Variable::material_tag};
  return std::any_of(place.begin(), place.end(),
                     [this](const Variable variable) { return depends_on(variable); });
}

bool Formula::is_constant() const
{
  return all_components(program.get(),
                        [](const formula::Node &node) { return node.dependencies.none(); });
}

bool Formula::is_zero() const
{
  return all_components(program.get(), [](const formula::Node &node)
                        { return node.dependencies.none() && node.value == 0.; });
}

Formula Formula::operator[](const unsigned component) const
{
  return Formula(std::make_shared<const Program>(program->graph,
                                                 std::vector{program->components.at(component)}));
}

Formula Formula::of(const Formula &state) const
{
  if (!program || !state.program)
    return {};
  formula::Graph graph = state.program->graph;
  const auto components = graph.copy(
      program->graph, program->components,
      [&](const formula::Operation operation, const formula::Operands &operands)
      { return graph.apply(operation, operands[0], operands[1], operands[2]); },
      state.program->components);
  return Formula(std::make_shared<const Program>(graph, components));
}

Formula Formula::operator-(const Formula &other) const
{
  return combined(formula::Operation::subtract, *program, *other.program);
}

Formula Formula::derivative(const Variable variable) const
{
  if (!program)
    return {};
  formula::Graph graph = program->graph;
  const auto components = formula::differentiate(graph, program->components, variable);
  return Formula(std::make_shared<const Program>(graph, components));
}

void Formula::evaluate(const FormulaArguments &arguments, double *const values) const
{
  if (program)
    program->tape.run(arguments, values);
}
} // namespace residua
