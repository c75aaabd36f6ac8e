#include "formula/functions.h"

namespace residua::formula
{
namespace
{
using Arguments = std::vector<NodeId>;

Function unary(const Operation operation)
{
  return {1,
          [operation](Graph &graph, const Arguments &a) { return graph.apply(operation, a[0]); }};
}

Function reciprocal_of(const Operation operation)
{
  return {1, [operation](Graph &graph, const Arguments &a) {
            return graph.apply(Operation::divide, graph.constant(1.), graph.apply(operation, a[0]));
          }};
}

NodeId reduce(Graph &graph, const Operation operation, const Arguments &arguments)
{
  NodeId result = arguments.front();
  for (std::size_t i = 1; i < arguments.size(); ++i)
    result = graph.apply(operation, result, arguments[i]);
  return result;
}

Function variadic(const Operation operation)
{
  return {std::nullopt,
          [operation](Graph &graph, const Arguments &a) { return reduce(graph, operation, a); }};
}

Function binary(const Operation operation)
{
  return {2, variadic(operation).build};
}

NodeId average(Graph &graph, const Arguments &a)
{
  const NodeId sum = reduce(graph, Operation::add, a);
  return graph.apply(Operation::divide, sum, graph.constant(static_cast<double>(a.size())));
}

NodeId round_half_up(Graph &graph, const Arguments &a)
{
  return graph.apply(Operation::floor, graph.apply(Operation::add, a[0], graph.constant(0.5)));
}

NodeId choose(Graph &graph, const Arguments &a)
{
  return graph.apply(Operation::select, rounds_to_nonzero(graph, a[0]), a[1], a[2]);
}
} // namespace

const std::map<std::string, Function> &functions()
{
  static const std::map<std::string, Function> table = {
      {"abs", unary(Operation::abs)},
      {"acos", unary(Operation::acos)},
      {"acosh", unary(Operation::acosh)},
      {"asin", unary(Operation::asin)},
      {"asinh", unary(Operation::asinh)},
      {"atan", unary(Operation::atan)},
      {"atan2", binary(Operation::atan2)},
      {"atanh", unary(Operation::atanh)},
      {"avg", {std::nullopt, average}},
      {"ceil", unary(Operation::ceil)},
      {"cos", unary(Operation::cos)},
      {"cosh", unary(Operation::cosh)},
      {"cot", reciprocal_of(Operation::tan)},
      {"csc", reciprocal_of(Operation::sin)},
      {"erf", unary(Operation::erf)},
      {"erfc", unary(Operation::erfc)},
      {"exp", unary(Operation::exp)},
      {"floor", unary(Operation::floor)},
      {"if", {3, choose}},
      {"int", unary(Operation::round)},
      {"ln", unary(Operation::log)},
      {"log", unary(Operation::log)},
      {"log10", unary(Operation::log10)},
      {"log2", unary(Operation::log2)},
      {"max", variadic(Operation::max)},
      {"min", variadic(Operation::min)},
      {"pow", binary(Operation::power)},
      {"rint", {1, round_half_up}},
      {"sec", reciprocal_of(Operation::cos)},
      {"sign", unary(Operation::sign)},
      {"sin", unary(Operation::sin)},
      {"sinh", unary(Operation::sinh)},
      {"sqrt", unary(Operation::sqrt)},
      {"sum", variadic(Operation::add)},
      {"tan", unary(Operation::tan)},
      {"tanh", unary(Operation::tanh)},
  };
  return table;
}

Function function_of(const std::shared_ptr<const Table> &table)
{
  if (!table)
    return {std::nullopt, [](Graph &graph, const Arguments &) { return graph.constant(1.); }};
  return {table->axes(), [table](Graph &graph, Arguments a)
          {
            a.resize(Table::most_axes, no_node);
            return graph.look_up(table, {a[0], a[1], a[2]});
          }};
}

NodeId rounds_to_nonzero(Graph &graph, const NodeId value)
{
  if (is_condition(graph[value].operation))
    return value;
  return graph.apply(Operation::less_or_equal, graph.constant(0.5),
                     graph.apply(Operation::abs, value));
}
} // namespace residua::formula
