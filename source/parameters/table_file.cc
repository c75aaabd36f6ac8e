#include "parameters/table_file.h"

#include "parameters/sheet.h"

#include <residua/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <utility>

namespace residua
{
namespace
{
using formula::Table;

struct Grid
{
  std::vector<std::vector<double>> knots;
  std::vector<double> values;
};

/// The rows or columns from `first` to before `end`, in the order in which their knots rise.
/// `place(i)` gives the row and the column of a knot.
template <typename Place>
std::vector<std::size_t> add_axis(Grid &grid, const Sheet &sheet, const std::size_t first,
                                  const std::size_t end, const Place &place)
{
  const auto knot = [&](const std::size_t i) { return sheet.at(place(i).first, place(i).second); };
  if (end <= first + 1)
    sheet.fail(sheet.lines.size() - 1, "a table needs two or more rows of numbers.");
  double direction = 0.;
  for (std::size_t i = first + 1; i < end; ++i)
  {
    const double step = knot(i) - knot(i - 1);
    if (step == 0. && i > first + 1 && knot(i) == knot(i - 2))
      sheet.fail(place(i).first,
                 fmt::format("the argument {} comes a third time. Twice is a jump.", knot(i)));
    if (step * direction < 0.)
      sheet.fail(place(i).first,
                 fmt::format("the argument {} follows {}, but the arguments must rise or fall "
                             "throughout. Sort them.",
                             knot(i), knot(i - 1)));
    direction = step == 0. ? direction : std::copysign(1., step);
  }
  std::vector<std::size_t> order(end - first);
  std::iota(order.begin(), order.end(), first);
  if (direction < 0.)
    std::reverse(order.begin(), order.end());
  grid.knots.emplace_back(order.size());
  std::transform(order.begin(), order.end(), grid.knots.back().begin(), knot);
  return order;
}

/// Two columns, or a matrix.
Grid ordered_grid(const Sheet &sheet)
{
  Grid grid;
  const std::vector<std::size_t> rows =
      add_axis(grid, sheet, sheet.is_matrix ? 1 : 0, sheet.lines.size(),
               [](const std::size_t row) { return std::pair(row, 0); });
  const std::vector<std::size_t> columns =
      sheet.is_matrix ? add_axis(grid, sheet, 1, sheet.width,
                                 [](const std::size_t column) { return std::pair(0, column); })
                      : std::vector<std::size_t>{1};
  for (const std::size_t row : rows)
    for (const std::size_t column : columns)
      grid.values.push_back(sheet.at(row, column));
  return grid;
}

[[noreturn]] void refuse_as_grid(const Sheet &sheet, const std::string &cause)
{
  throw InputError(
      {sheet.file},
      fmt::format("{} For a function of the first column, name the column of its "
                  "values, as in 'k : file.csv : {}'. For a matrix, leave its upper left "
                  "cell empty.",
                  cause, sheet.width));
}

Grid listed_grid(const Sheet &sheet)
{
  const std::size_t axes = sheet.width - 1;
  if (axes > Table::most_axes)
    refuse_as_grid(
        sheet, fmt::format("{} columns are more than three arguments and a value.", sheet.width));
  const auto point = [&](const std::size_t row)
  {
    Table::Arguments x = {};
    std::copy_n(&sheet.numbers[row * sheet.width], axes, x.begin());
    return x;
  };
  const auto text_of = [&](const Table::Arguments &x)
  { return fmt::format("({})", fmt::join(x.begin(), x.begin() + axes, ", ")); };

  Grid grid;
  std::size_t points = 1;
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    std::vector<double> &knots = grid.knots.emplace_back();
    for (std::size_t row = 0; row < sheet.lines.size(); ++row)
      knots.push_back(sheet.at(row, axis));
    std::sort(knots.begin(), knots.end());
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    knots.shrink_to_fit();
    if (knots.size() < 2)
      refuse_as_grid(sheet,
                     fmt::format("argument {} of the grid is always {}.", axis + 1, knots[0]));
    // It only has to tell whether there are more points than rows.
    points = std::min(points * knots.size(), sheet.lines.size() + 1);
  }

  std::vector<std::size_t> rows(sheet.lines.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::stable_sort(rows.begin(), rows.end(),
                   [&](const std::size_t a, const std::size_t b) { return point(a) < point(b); });
  for (std::size_t i = 1; i < rows.size(); ++i)
    if (point(rows[i]) == point(rows[i - 1]))
      sheet.fail(rows[i], fmt::format("the point {} of the grid is already in line {}.",
                                      text_of(point(rows[i])), sheet.lines[rows[i - 1]]));
  for (std::size_t i = 0; i < points; ++i)
  {
    Table::Arguments expected = {};
    for (std::size_t axis = axes, rest = i; axis-- > 0; rest /= grid.knots[axis].size())
      expected[axis] = grid.knots[axis][rest % grid.knots[axis].size()];
    if (i == rows.size() || point(rows[i]) != expected)
      refuse_as_grid(sheet,
                     fmt::format("the {} columns are no whole grid: the point {} is missing.",
                                 sheet.width, text_of(expected)));
    grid.values.push_back(sheet.at(rows[i], axes));
  }
  return grid;
}
} // namespace

std::shared_ptr<const Table> parse_table(const std::string &name, const std::string &content,
                                         const std::string &file,
                                         const std::vector<std::string> &columns)
{
  const Sheet sheet(content, file, columns);
  if (sheet.lines.empty())
    throw InputError({file}, "the chosen columns are empty.");
  Grid grid = sheet.is_matrix || sheet.width == 2 ? ordered_grid(sheet) : listed_grid(sheet);
  return std::make_shared<const Table>(std::move(grid.knots), std::move(grid.values), name);
}
} // namespace residua
