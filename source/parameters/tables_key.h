#pragma once

#include "parameters/section.h"

namespace residua
{
/// Reads the key `Tables` and its files into the case's definitions.
void read_tables(Parameters::Section &top);

/// For each table, a line break and a sentence on how it was read.
std::string describe_tables(const NamedTables &tables);
} // namespace residua
