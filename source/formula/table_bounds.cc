#include "formula/table_bounds.h"

namespace residua::formula
{
namespace
{
constexpr std::size_t cells_of_a_leaf = 8;
} // namespace

std::size_t TableBounds::Block::size() const
{
  return (last[0] - first[0] + 1) * (last[1] - first[1] + 1) * (last[2] - first[2] + 1);
}

std::array<TableBounds::Block, 2> TableBounds::Block::halves() const
{
  std::size_t longest = 0;
  for (std::size_t axis = 1; axis < first.size(); ++axis)
    if (last[axis] - first[axis] > last[longest] - first[longest])
      longest = axis;
  std::array<Block, 2> parts = {*this, *this};
  parts[0].last[longest] = (first[longest] + last[longest]) / 2;
  parts[1].first[longest] = parts[0].last[longest] + 1;
  return parts;
}

TableBounds::TableBounds(const Table &table_)
  : table(table_)
{
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
    whole.last[axis] = table.knots(axis).size() - 2;
  survey(1, whole);
}

Range TableBounds::survey(const std::size_t number, const Block &block)
{
  Range range = {HUGE_VAL, -HUGE_VAL};
  if (block.size() > cells_of_a_leaf)
  {
    const auto [lower, upper] = block.halves();
    range = survey(2 * number, lower).hull(survey(2 * number + 1, upper));
  }
  else
    for (std::size_t i = block.first[0]; i <= block.last[0] + 1; ++i)
      for (std::size_t j = block.first[1]; j <= block.last[1] + (table.axes() > 1 ? 1 : 0); ++j)
        for (std::size_t k = block.first[2]; k <= block.last[2] + (table.axes() > 2 ? 1 : 0); ++k)
        {
          const double value = table.values()[i * table.stride(0) + j * table.stride(1) + k];
          range = range.hull({value, value});
        }
  ranges.resize(std::max(ranges.size(), number + 1));
  return ranges[number] = range;
}

Range TableBounds::on(const Table::Box &box) const
{
  Query query;
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
  {
    query.low[axis] = table.locate(axis, box[axis].low);
    query.high[axis] = table.locate(axis, std::max(box[axis].low, box[axis].high));
    query.cells.first[axis] = query.low[axis].cell;
    query.cells.last[axis] = query.high[axis].cell;
  }
  // Or the search would follow all of the box's sides.
  query.grain = table.axes() > 1 ? query.cells.size() / 64 : 0;
  if (query.cells.size() <= cells_of_a_leaf)
    add_corners(query.cells, query);
  else
    search(1, whole, query);
  return query.found;
}

void TableBounds::search(const std::size_t number, const Block &block, Query &query) const
{
  const Range range = ranges[number];
  if (range.low >= query.found.low && range.high <= query.found.high)
    return;
  bool is_inside = true;
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
  {
    if (block.last[axis] < query.cells.first[axis] || block.first[axis] > query.cells.last[axis])
      return;
    is_inside = is_inside && block.first[axis] > query.cells.first[axis] &&
                block.last[axis] < query.cells.last[axis];
  }
  if (is_inside || block.size() <= query.grain)
    query.found = query.found.hull(range);
  else if (block.size() <= cells_of_a_leaf)
    add_corners(block, query);
  else
  {
    const auto [lower, upper] = block.halves();
    search(2 * number, lower, query);
    search(2 * number + 1, upper, query);
  }
}

void TableBounds::add_corners(const Block &block, Query &query) const
{
  std::array<std::array<Table::Place, cells_of_a_leaf + 1>, Table::most_axes> corners;
  std::array<std::size_t, Table::most_axes> counts = {1, 1, 1};
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
  {
    const Table::Place low = query.low[axis];
    const Table::Place high = query.high[axis];
    const std::size_t first = std::max(block.first[axis], low.cell);
    corners[axis][0] = first == low.cell ? low : Table::Place{first, 0.};
    for (std::size_t cell = first; cell <= std::min(block.last[axis], high.cell); ++cell)
      corners[axis][counts[axis]++] = cell == high.cell ? high : Table::Place{cell, 1.};
  }
  for (std::size_t i = 0; i < counts[0]; ++i)
    for (std::size_t j = 0; j < counts[1]; ++j)
      for (std::size_t k = 0; k < counts[2]; ++k)
      {
        const double value = table.at({corners[0][i], corners[1][j], corners[2][k]});
        query.found = query.found.hull({value, value});
      }
}
} // namespace residua::formula
