#include "formula/derivative.h"

#include <cmath>

namespace residua::formula
{
namespace
{
/// A node with arithmetic operators, so that the rules below read as mathematics.
struct Term
{
  Graph *graph;
  NodeId id;

  Term constant(const double value) const { return {graph, graph->constant(value)}; }
};

template <typename... Terms>
Term of(const Operation operation, const Term first, const Terms... others)
{
  return {first.graph, first.graph->apply(operation, first.id, others.id...)};
}

Term operator-(const Term a)
{
  return of(Operation::negate, a);
}
Term operator+(const Term a, const Term b)
{
  return of(Operation::add, a, b);
}
Term operator-(const Term a, const Term b)
{
  return of(Operation::subtract, a, b);
}
Term operator*(const Term a, const Term b)
{
  return of(Operation::multiply, a, b);
}
Term operator/(const Term a, const Term b)
{
  return of(Operation::divide, a, b);
}
Term chain(const Term a, const Term b)
{
  return of(Operation::chain, a, b);
}

Term derivative_of_look_up(const Term f, const std::vector<NodeId> &derivatives)
{
  const std::shared_ptr<const Table> table = (*f.graph)[f.id].table;
  const Operands arguments = f.graph->arguments_of(f.id);
  Term sum = f.constant(0.);
  for (std::size_t axis = 0; axis < table->axes(); ++axis)
    if (const NodeId inner = derivatives[arguments[axis]];
        f.graph->constant_value(inner) != 0. && table->derivative(axis))
      sum = sum + chain({f.graph, inner},
                        {f.graph, f.graph->look_up(table->derivative(axis), arguments)});
  return sum;
}

/// The derivative of f, given those of all earlier nodes.
Term derivative_of(const Term f, const std::vector<NodeId> &derivatives)
{
  const Node node = (*f.graph)[f.id];
  const Term zero = f.constant(0.);
  const Term one = f.constant(1.);
  const auto slope = [&](const NodeId id) {
    return id == no_node ? zero : Term{f.graph, derivatives[id]};
  };
  const Term a{f.graph, node.operands[0]};
  const Term b{f.graph, node.operands[1]};
  const Term da = slope(a.id);
  const Term db = slope(b.id);
  const auto inverse_root = [&](const Term radicand)
  { return of(Operation::power, radicand, f.constant(-0.5)); };
  const auto erf_slope = [&] { return f.constant(M_2_SQRTPI) * of(Operation::exp, -(a * a)) * da; };

  switch (node.operation)
  {
  case Operation::variable:
    return one;
  case Operation::negate:
    return -da;
  case Operation::add:
    return da + db;
  case Operation::subtract:
    return da - db;
  case Operation::multiply:
    return da * b + a * db;
  case Operation::divide:
    return (da - chain(db, f)) / b;
  case Operation::power:
    return chain(chain(of(Operation::power, a, b - one), b), da) +
           chain(chain(of(Operation::log, a), f), db);
  case Operation::chain:
    return chain(da, b) + chain(a, db);
  case Operation::first_argument:
    return db;
  case Operation::look_up:
    return derivative_of_look_up(f, derivatives);
  case Operation::select:
    return of(Operation::select, a, db, slope(node.operands[2]));
  case Operation::min:
    return of(Operation::select, of(Operation::less, b, a), db, da);
  case Operation::max:
    return of(Operation::select, of(Operation::less, a, b), db, da);
  case Operation::abs:
    return of(Operation::sign, a) * da;
  case Operation::sqrt:
    return chain(f.constant(0.5) / f, da);
  case Operation::exp:
    return chain(da, f);
  case Operation::log:
    return da / a;
  case Operation::log2:
    return f.constant(M_LOG2E) * da / a;
  case Operation::log10:
    return f.constant(M_LOG10E) * da / a;
  case Operation::sin:
    return of(Operation::cos, a) * da;
  case Operation::cos:
    return -(of(Operation::sin, a) * da);
  case Operation::tan:
    return (one + f * f) * da;
  case Operation::asin:
    return chain(inverse_root(one - a * a), da);
  case Operation::acos:
    return -chain(inverse_root(one - a * a), da);
  case Operation::atan:
    return da / (one + a * a);
  case Operation::atan2:
    return (b * da - a * db) / (a * a + b * b);
  case Operation::sinh:
    return of(Operation::cosh, a) * da;
  case Operation::cosh:
    return of(Operation::sinh, a) * da;
  case Operation::tanh:
    return (one - f * f) * da;
  case Operation::asinh:
    return inverse_root(a * a + one) * da;
  case Operation::acosh:
    return chain(inverse_root(a * a - one), da);
  case Operation::atanh:
    return da / (one - a * a);
  case Operation::erf:
    return erf_slope();
  case Operation::erfc:
    return -erf_slope();
  case Operation::constant:
  case Operation::external:
  case Operation::table:
  case Operation::less:
  case Operation::less_or_equal:
  case Operation::equal:
  case Operation::not_equal:
  case Operation::logical_and:
  case Operation::logical_or:
  case Operation::sign:
  case Operation::floor:
  case Operation::ceil:
  case Operation::round:
    break;
  }
  return zero;
}
} // namespace

std::vector<NodeId> differentiate(Graph &graph, std::vector<NodeId> roots, const Variable variable)
{
  const NodeId zero = graph.constant(0.);
  std::vector<NodeId> derivatives(graph.size(), zero);
  for (const NodeId id : graph.needed_for(roots))
    if (const Node node = graph[id]; node.operation == Operation::variable
                                         ? node.variable == variable
                                         : node.dependencies[index_of(variable)])
      derivatives[id] = node.external ? graph.external(node.external->derivative(variable))
                                      : derivative_of({&graph, id}, derivatives).id;
  for (NodeId &root : roots)
    root = derivatives[root];
  return roots;
}
} // namespace residua::formula
