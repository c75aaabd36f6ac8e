#pragma once

#include "formula/graph.h"

namespace residua::formula
{
/// A simpler node with the operation's value, if there is one. A sum or product must have its
/// constant operand first.
std::optional<NodeId> simplify(Graph &graph, Operation operation, const Operands &operands);
} // namespace residua::formula
