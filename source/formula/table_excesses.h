#pragma once

#include "formula/table.h"

#include <residua/formula.h>

namespace residua
{
/// One argument of one call of a user's table.
struct TableExcess
{
  std::shared_ptr<const formula::Table> table;
  std::size_t axis = 0;
  /// By how much it is above the table's range, or with a minus below it. It is 0 also where the
  /// table's value does not matter, as in a branch that is not taken.
  Formula excess;
};

std::vector<TableExcess> table_excesses(const Formula &formula);
} // namespace residua
