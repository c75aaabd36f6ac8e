#pragma once

#include "formula/table.h"

namespace residua
{
/// The table in a CSV file: two columns, a matrix with its axes in the first column and row, or a
/// row for each point of a grid. `columns` are as for a Sheet. Throws InputError with the line.
std::shared_ptr<const formula::Table> parse_table(const std::string &name,
                                                  const std::string &content,
                                                  const std::string &file,
                                                  const std::vector<std::string> &columns = {});
} // namespace residua
