#include "formula/powers.h"

#include <cmath>

namespace residua::formula
{
NodeId expand_power(Graph &graph, const NodeId base, const NodeId exponent)
{
  constexpr double largest_exponent = 32.;
  const auto n = graph.constant_value(exponent);
  if (!n || std::abs(*n) > largest_exponent || std::fmod(*n, 0.25) != 0.)
    return graph.apply(Operation::power, base, exponent);

  const NodeId one = graph.constant(1.);
  const auto quarters = static_cast<unsigned>(4. * std::abs(*n)) % 4;
  const NodeId root = graph.apply(Operation::sqrt, base);
  NodeId product = graph.apply(Operation::multiply, quarters >= 2 ? root : one,
                               quarters % 2 == 1 ? graph.apply(Operation::sqrt, root) : one);
  NodeId square = base;
  for (auto bits = static_cast<unsigned>(std::abs(*n)); bits != 0; bits /= 2)
  {
    if (bits % 2 == 1)
      product = graph.apply(Operation::multiply, product, square);
    square = graph.apply(Operation::multiply, square, square);
  }
  return *n < 0. ? graph.apply(Operation::divide, one, product) : product;
}
} // namespace residua::formula
