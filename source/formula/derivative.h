#pragma once

#include "formula/graph.h"

namespace residua::formula
{
/// Adds the roots' partial derivatives to the graph. Jumps contribute nothing.
std::vector<NodeId> differentiate(Graph &graph, std::vector<NodeId> roots, Variable variable);
} // namespace residua::formula
