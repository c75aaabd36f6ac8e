#include "formula/compiler.h"
#include "formula/derivative.h"
#include "formula/program.h"

#include <residua/formula.h>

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
  const std::vector<formula::NodeId> others = graph.copy(b.graph, b.components);
  std::vector<formula::NodeId> results(std::max(a.components.size(), others.size()));
  for (std::size_t c = 0; c < results.size(); ++c)
    results[c] = graph.apply(operation, a.components.at(a.components.size() > 1 ? c : 0),
                             others.at(others.size() > 1 ? c : 0));
  return Formula(std::make_shared<const Formula::Program>(graph, results));
}

/// The node's degree in the state, from those of its operands; 2 stands for all that is not affine.
int degree_of(const formula::Node &node, const std::vector<int> &degrees)
{
  using formula::Operation;
  if (!node.dependencies[formula::index_of(Variable::state)])
    return 0;
  const auto of = [&](const int operand) { return degrees[node.operands[operand]]; };
  switch (node.operation)
  {
  case Operation::variable:
    return 1;
  case Operation::negate:
    return of(0);
  case Operation::add:
  case Operation::subtract:
    return std::max(of(0), of(1));
  case Operation::multiply:
  case Operation::chain:
    return std::min(of(0) + of(1), 2);
  case Operation::divide:
    return of(1) == 0 ? of(0) : 2;
  case Operation::select:
    return of(0) == 0 ? std::max(of(1), of(2)) : 2;
  default:
    return 2;
  }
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

Formula Formula::constant(const double value)
{
  formula::Graph graph;
  const formula::NodeId node = graph.constant(value);
  return Formula(std::make_shared<const Program>(graph, std::vector{node}));
}

Formula Formula::variable(const Variable variable)
{
  formula::Graph graph;
  const formula::NodeId node = graph.variable(variable);
  return Formula(std::make_shared<const Program>(graph, std::vector{node}));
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

bool Formula::depends_on_row(const unsigned row) const
{
  if (!program)
    return false;
  const std::vector<formula::NodeId> used = program->graph.needed_for(program->components);
  return std::any_of(used.begin(), used.end(),
                     [&](const formula::NodeId id)
                     {
                       const formula::Node node = program->graph[id];
                       return node.operation == formula::Operation::variable &&
                              node.variable == state_variable(row);
                     });
}

bool Formula::depends_on_place() const
{
  const std::array place = {Variable::x, Variable::y, Variable::z, Variable::material_id,
                            Variable::material_tag};
  return std::any_of(place.begin(), place.end(),
                     [this](const Variable variable) { return depends_on(variable); });
}

bool Formula::depends_on_normal() const
{
  return depends_on(Variable::nx) || depends_on(Variable::ny) || depends_on(Variable::nz);
}

bool Formula::is_constant() const
{
  return all_components(program.get(),
                        [](const formula::Node &node) { return node.dependencies.none(); });
}

bool Formula::is_affine_in_state() const
{
  if (!program)
    return true;
  std::vector<int> degrees(program->graph.size());
  for (const formula::NodeId id : program->graph.needed_for(program->components))
    if ((degrees[id] = degree_of(program->graph[id], degrees)) > 1)
      return false;
  return true;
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

Formula Formula::operator+(const Formula &other) const
{
  return combined(formula::Operation::add, *program, *other.program);
}

Formula Formula::operator*(const Formula &other) const
{
  return combined(formula::Operation::multiply, *program, *other.program);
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

Formula Formula::derivative_along(const Formula &direction, const unsigned first_row) const
{
  using formula::Operation;
  if (!program)
    return {};
  formula::Graph graph = program->graph;
  std::vector<formula::NodeId> sums(size(), graph.constant(0.));
  unsigned row = first_row;
  for (const formula::NodeId slope :
       graph.copy(direction.program->graph, direction.program->components))
  {
    const auto partials = formula::differentiate(graph, program->components, state_variable(row++));
    for (std::size_t c = 0; c < sums.size(); ++c)
      if (graph.constant_value(partials[c]) != 0.)
        sums[c] =
            graph.apply(Operation::add, sums[c], graph.apply(Operation::chain, partials[c], slope));
  }
  return Formula(std::make_shared<const Program>(graph, sums));
}

void Formula::evaluate(const FormulaArguments &arguments, double *const values) const
{
  if (program)
    program->tape.run(arguments, values);
}
} // namespace residua
