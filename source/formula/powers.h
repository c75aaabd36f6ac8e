#pragma once

#include "formula/graph.h"

namespace residua::formula
{
/// base^exponent from squares, products and square roots, if the exponent is a small constant
/// multiple of 1/4. Any other power, and the square, stays a power.
NodeId expand_power(Graph &graph, NodeId base, NodeId exponent);
} // namespace residua::formula
