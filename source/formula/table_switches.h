#pragma once

#include "formula/graph.h"
#include "formula/table_breaks.h"

namespace residua::formula
{
/// For each argument of a look_up, a function of it alone that changes between -1 and 1 at those
/// of the table's breaks. None for any other node.
std::vector<NodeId> table_switches(Graph &graph, NodeId id, std::vector<double> TableBreaks::*kind);
} // namespace residua::formula
