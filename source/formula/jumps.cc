#include "formula/jumps.h"

#include "formula/enclosure.h"
#include "formula/program.h"
#include "formula/table_switches.h"

#include <algorithm>

namespace residua
{
using formula::NodeId;
using formula::Operation;
using formula::Range;

namespace
{
bool is_plane(const formula::Node &node)
{
  return node.dependencies.count() == 1 && (node.dependencies[formula::index_of(Variable::x)] ||
                                            node.dependencies[formula::index_of(Variable::y)] ||
                                            node.dependencies[formula::index_of(Variable::z)]);
}

/// A product changes its sign where a factor does.
void add_signs_of_factors(formula::Graph &graph, const NodeId product, std::vector<NodeId> &signs)
{
  std::vector<bool> is_factor(product + 1);
  is_factor[product] = true;
  for (NodeId id = product + 1; id-- > 0;)
    if (const formula::Node node = graph[id]; is_factor[id] && is_plane(node))
      signs.push_back(graph.apply(Operation::sign, id));
    else if (is_factor[id] && node.operation == Operation::multiply)
      is_factor[node.operands[0]] = is_factor[node.operands[1]] = true;
}

/// A point in each of a row of intervals on which the switch is constant. Empty if they are too
/// many.
std::vector<double> probes_of(const Formula &single, const Variable variable, const Range span)
{
  constexpr std::size_t most_probes = 100'000;
  formula::Encloser encloser(single);
  std::vector<double> probes;
  std::vector<Range> open = {span};
  while (!open.empty() && probes.size() < most_probes)
  {
    const Range part = open.back();
    open.pop_back();
    if (encloser.enclose_along(variable, part, 1)[0].range.width() == 0. ||
        part.width() < 1e-11 * span.magnitude())
      probes.push_back(part.middle());
    else
      open.insert(open.end(), {{part.middle(), part.high}, {part.low, part.middle()}});
  }
  return open.empty() ? probes : std::vector<double>();
}

void add_jumps(const Formula &single, const int direction, const Range span,
               std::vector<double> &jumps)
{
  const auto at = [&](const double position)
  {
    const std::array<double, 3> x = {position, position, position};
    double value = 0.;
    single.evaluate({1, x.data()}, &value);
    return std::isnan(value) ? HUGE_VAL : value;
  };
  const std::vector<double> probes = probes_of(single, coordinate(direction), span);
  for (std::size_t i = 1; i < probes.size(); ++i)
    if (const double before = at(probes[i - 1]); before != at(probes[i]))
    {
      Range around = {probes[i - 1], probes[i]};
      for (int halvings = 0; halvings < 64; ++halvings)
        (at(around.middle()) == before ? around.low : around.high) = around.middle();
      jumps.push_back(around.high);
    }
}
} // namespace

Formula switching_functions(const Formula &formula)
{
  formula::Graph graph = formula.compiled()->graph;
  std::vector<NodeId> functions;
  for (const NodeId id : graph.needed_for(formula.compiled()->components))
  {
    const formula::Node node = graph[id];
    const NodeId a = node.operands[0];
    for (const NodeId jumps : table_switches(graph, id, &formula::TableBreaks::jumps))
      functions.push_back(jumps);
    if (node.operation == Operation::less || node.operation == Operation::less_or_equal)
      functions.push_back(graph.apply(Operation::subtract, a, node.operands[1]));
    else if (node.operation == Operation::sign)
      functions.push_back(a);
    else if (node.operation >= Operation::floor && node.operation <= Operation::round)
      functions.push_back(
          graph.apply(node.operation == Operation::round ? Operation::cos : Operation::sin,
                      graph.apply(Operation::multiply, graph.constant(M_PI), a)));
  }
  return Formula(std::make_shared<const Formula::Program>(graph, functions));
}

Formula plane_switches(const Formula &formula)
{
  if (formula.size() == 0)
    return {};
  formula::Graph graph = formula.compiled()->graph;
  std::vector<NodeId> switches;
  for (const NodeId id : graph.needed_for(formula.compiled()->components))
  {
    const formula::Node node = graph[id];
    for (const NodeId jumps : table_switches(graph, id, &formula::TableBreaks::jumps))
      if (is_plane(graph[jumps]))
        switches.push_back(jumps);
    const bool compares =
        node.operation == Operation::less || node.operation == Operation::less_or_equal;
    const bool steps = node.operation >= Operation::sign && node.operation <= Operation::round;
    if ((compares || steps) && is_plane(node))
      switches.push_back(id);
    else if (node.operation == Operation::sign)
      add_signs_of_factors(graph, node.operands[0], switches);
    else
      for (std::size_t k = 0; compares && k < 2; ++k)
        if (graph.constant_value(node.operands[k]) == 0.)
          add_signs_of_factors(graph, node.operands[1 - k], switches);
  }
  return Formula(std::make_shared<const Formula::Program>(graph, switches));
}

std::vector<double> find_jumps(const Formula &switches, const int direction, const Range span)
{
  std::vector<double> jumps;
  for (unsigned c = 0; c < switches.size(); ++c)
    if (const Formula single = switches[c]; single.depends_on(coordinate(direction)))
      add_jumps(single, direction, span, jumps);
  std::sort(jumps.begin(), jumps.end());
  return jumps;
}
} // namespace residua
