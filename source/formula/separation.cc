#include "formula/separation.h"

#include "formula/program.h"

#include <algorithm>

namespace residua
{
using formula::Graph;
using formula::Node;
using formula::NodeId;
using formula::Operation;

namespace
{
constexpr std::size_t most_products = 256;

struct Factors
{
  NodeId without_state;
  NodeId of_state;
};

/// Empty if the node does not separate.
using Sum = std::vector<Factors>;

bool has_state(const Node &node)
{
  return node.dependencies[formula::index_of(Variable::state)];
}

bool has_only_state(const Node &node)
{
  return has_state(node) && node.dependencies.count() == 1;
}

Sum joined(Sum a, const Sum &b)
{
  if (a.empty() || b.empty() || a.size() + b.size() > most_products)
    return {};
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Sum negated(Graph &graph, Sum sum)
{
  for (Factors &term : sum)
    term.without_state = graph.apply(Operation::negate, term.without_state);
  return sum;
}

Sum multiplied_out(Graph &graph, const Operation operation, const Sum &a, const Sum &b)
{
  Sum result;
  if (a.size() * b.size() <= most_products)
    for (const Factors &left : a)
      for (const Factors &right : b)
        result.push_back({graph.apply(operation, left.without_state, right.without_state),
                          graph.apply(operation, left.of_state, right.of_state)});
  return result;
}

Sum selected(Graph &graph, const NodeId condition, Sum if_true, Sum if_false)
{
  const NodeId zero = graph.constant(0.);
  const auto factor = [is_of_state = has_state(graph[condition])](Factors &term) -> NodeId &
  { return is_of_state ? term.of_state : term.without_state; };
  for (Factors &term : if_true)
    factor(term) = graph.apply(Operation::select, condition, factor(term), zero);
  for (Factors &term : if_false)
    factor(term) = graph.apply(Operation::select, condition, zero, factor(term));
  return joined(if_true, if_false);
}

Sum sum_of(Graph &graph, const NodeId id, const std::vector<Sum> &sums)
{
  const Node node = graph[id];
  const auto [a, b, c] = node.operands;
  if (!has_state(node))
    return {{id, graph.constant(1.)}};
  if (has_only_state(node))
    return {{graph.constant(1.), id}};
  switch (node.operation)
  {
  case Operation::negate:
    return negated(graph, sums[a]);
  case Operation::add:
    return joined(sums[a], sums[b]);
  case Operation::subtract:
    return joined(sums[a], negated(graph, sums[b]));
  case Operation::multiply:
    return multiplied_out(graph, node.operation, sums[a], sums[b]);
  case Operation::divide:
    return sums[b].size() == 1 ? multiplied_out(graph, node.operation, sums[a], sums[b]) : Sum();
  case Operation::select:
    return !has_state(graph[a]) || has_only_state(graph[a]) ? selected(graph, a, sums[b], sums[c])
                                                            : Sum();
  default:
    return {};
  }
}

/// The root, with a constant in place of one of its conditions.
NodeId assuming(Graph &graph, const NodeId root, const NodeId condition, const double truth)
{
  return graph.copy(Graph(graph), {root},
                    [&](const Operation operation, const formula::Operands &operands)
                    {
                      const NodeId id =
                          graph.apply(operation, operands[0], operands[1], operands[2]);
                      return id == condition ? graph.constant(truth) : id;
                    })[0];
}

/// Where a node does not separate, as exp(-(u - T)^2) with a T for each material, it may in each
/// case of a condition within it.
Sum separated(Graph &graph, const NodeId root, const int conditions_left)
{
  std::vector<Sum> sums(graph.size());
  NodeId knot = formula::no_node;
  for (const NodeId id : graph.needed_for({root}))
    if ((sums[id] = sum_of(graph, id, sums)).empty() && knot == formula::no_node)
      knot = id;
  if (!sums[root].empty() || conditions_left == 0)
    return sums[root];
  const std::vector<NodeId> within = graph.needed_for({knot});
  const auto condition =
      std::find_if(within.begin(), within.end(),
                   [&](const NodeId id)
                   { return formula::is_condition(graph[id].operation) && !has_state(graph[id]); });
  if (condition == within.end())
    return {};
  const Sum if_true = separated(graph, assuming(graph, root, *condition, 1.), conditions_left - 1);
  if (if_true.empty())
    return {};
  return selected(graph, *condition, if_true,
                  separated(graph, assuming(graph, root, *condition, 0.), conditions_left - 1));
}
} // namespace

std::optional<std::vector<Product>> separate_state(const Formula &formula)
{
  constexpr int most_conditions = 12;
  Graph graph = formula.compiled()->graph;
  Sum sum = separated(graph, formula.compiled()->components[0], most_conditions);
  if (sum.empty())
    return std::nullopt;
  const auto single = [&](const NodeId id)
  { return Formula(std::make_shared<const Formula::Program>(graph, std::vector{id})); };
  std::stable_sort(sum.begin(), sum.end(),
                   [](const Factors &a, const Factors &b) { return a.of_state < b.of_state; });
  std::vector<Product> products;
  for (std::size_t i = 0; i < sum.size(); ++i)
    if (i > 0 && sum[i].of_state == sum[i - 1].of_state)
      products.back().without_state = products.back().without_state + single(sum[i].without_state);
    else
      products.push_back({single(sum[i].without_state), single(sum[i].of_state)});
  return products;
}
} // namespace residua
