#pragma once

#include "adaptation/state.h"
#include "simulation/case.h"

/// Each gives a line break and a warning for each table that is used beyond its range. All ranks
/// must call them.
namespace residua
{
/// For the data at all times of the run, and the state from which an unsteady one starts.
std::string table_warnings_at_start(const Case &input, const State &state);

/// For the last state.
std::string table_warnings_at_end(const Case &input, const State &state);
} // namespace residua
