#include "formula/simplify.h"

#include <cmath>

namespace residua::formula
{
namespace
{
using Simpler = std::optional<NodeId>;

/// The operand of a node that applies `function`.
std::optional<NodeId> argument_of(const Graph &graph, const Operation function, const NodeId id)
{
  if (graph[id].operation != function)
    return std::nullopt;
  return graph[id].operands[0];
}

Simpler simplify_sum(Graph &graph, const NodeId a, const NodeId b)
{
  if (graph.constant_value(a) == 0.)
    return b;
  if (const auto negated = argument_of(graph, Operation::negate, b))
    return graph.apply(Operation::subtract, a, *negated);
  if (const auto negated = argument_of(graph, Operation::negate, a))
    return graph.apply(Operation::subtract, b, *negated);
  return std::nullopt;
}

Simpler simplify_difference(Graph &graph, const NodeId a, const NodeId b)
{
  if (a == b)
    return graph.constant(0.);
  if (graph.constant_value(b) == 0.)
    return a;
  if (const auto negated = argument_of(graph, Operation::negate, b))
    return graph.apply(Operation::add, a, *negated);
  return std::nullopt;
}

Simpler simplify_product(Graph &graph, const NodeId a, const NodeId b)
{
  if (a == b)
    return graph.apply(Operation::power, a, graph.constant(2.));
  const auto factor = graph.constant_value(a);
  if (!factor)
    return std::nullopt;
  if (*factor == 0.)
    return graph.constant(0.);
  if (*factor == 1.)
    return b;
  if (*factor == -1.)
    return graph.apply(Operation::negate, b);
  if (const auto negated = argument_of(graph, Operation::negate, b))
    return graph.apply(Operation::multiply, graph.constant(-*factor), *negated);
  if (const auto first = argument_of(graph, Operation::multiply, b))
    if (const auto inner = graph.constant_value(*first); inner && std::isnormal(*factor * *inner))
      return graph.apply(Operation::multiply, graph.constant(*factor * *inner),
                         graph[b].operands[1]);
  return std::nullopt;
}

Simpler simplify_power(Graph &graph, const NodeId base, const NodeId exponent)
{
  const auto n = graph.constant_value(exponent);
  if (!n)
    return std::nullopt;
  if (*n == 0.)
    return graph.constant(1.);
  if (*n == 1.)
    return base;
  // An even power removes the kink of sqrt or abs; its derivatives should not see one either.
  if (std::fmod(*n, 2.) != 0.)
    return std::nullopt;
  if (const auto radicand = argument_of(graph, Operation::sqrt, base))
    return graph.apply(Operation::power, *radicand, graph.constant(*n / 2.));
  if (const auto signed_base = argument_of(graph, Operation::abs, base))
    return graph.apply(Operation::power, *signed_base, exponent);
  return std::nullopt;
}
} // namespace

std::optional<NodeId> simplify(Graph &graph, const Operation operation, const Operands &operands)
{
  const auto [a, b, c] = operands;
  switch (operation)
  {
  case Operation::negate:
    return argument_of(graph, Operation::negate, a);
  case Operation::add:
    return simplify_sum(graph, a, b);
  case Operation::subtract:
    return simplify_difference(graph, a, b);
  case Operation::multiply:
    return simplify_product(graph, a, b);
  case Operation::divide:
    if (graph.constant_value(a) == 0. || graph.constant_value(b) == 1.)
      return a;
    return std::nullopt;
  case Operation::power:
    return simplify_power(graph, a, b);
  case Operation::chain:
    if (graph.constant_value(b) || std::isfinite(graph.constant_value(a).value_or(NAN)))
      return graph.apply(Operation::multiply, a, b);
    return std::nullopt;
  case Operation::select:
    if (const auto condition = graph.constant_value(a))
      return *condition != 0. ? b : c;
    return b == c ? Simpler(b) : std::nullopt;
  default:
    return std::nullopt;
  }
}
} // namespace residua::formula
