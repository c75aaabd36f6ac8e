#pragma once

#include <residua/formula.h>

#include <optional>
#include <vector>

namespace residua
{
struct Product
{
  Formula without_state;
  /// It depends on nothing else, and counts only where the other factor is not 0.
  Formula of_state;
};

/// A formula of one component as a sum of such products, if that can be found. Conditions without
/// the state may stand anywhere in it.
std::optional<std::vector<Product>> separate_state(const Formula &formula);
} // namespace residua
