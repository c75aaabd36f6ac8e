#pragma once

#include "formula/graph.h"

#include <functional>
#include <map>
#include <string>

namespace residua::formula
{
/// A function that formulas can call.
struct Function
{
  /// The number of arguments; empty for one or more.
  std::optional<std::size_t> arity;
  std::function<NodeId(Graph &, const std::vector<NodeId> &)> build;
};

/// muParser's functions and those that deal.II adds, by name.
const std::map<std::string, Function> &functions();

/// A table as a function. A null one takes any arguments, and gives 1.
Function function_of(const std::shared_ptr<const Table> &table);

/// The condition that a value rounds to a nonzero integer: deal.II's test in `if`, `&` and `|`.
NodeId rounds_to_nonzero(Graph &graph, NodeId value);
} // namespace residua::formula
