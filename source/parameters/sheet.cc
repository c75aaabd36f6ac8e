#include "parameters/sheet.h"

#include "base/text.h"
#include "parameters/csv.h"
#include "parameters/encoding.h"
#include "parameters/written_number.h"

#include <residua/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

namespace residua
{
namespace
{
constexpr const char *comment_advice = " If this line is no data, start it with '#'.";

bool starts_like_a_number(const std::string_view field)
{
  const std::size_t digit = field.find_first_not_of("+-.,\"");
  return digit != std::string_view::npos && field[digit] >= '0' && field[digit] <= '9';
}

/// Such a row must not pass as a header. A title may start with a year, and a unit with "1/".
bool may_be_damaged_data(const CsvRow &row)
{
  if (row.is_comment)
    return false;
  if (row.fields.size() == 1)
    return starts_like_a_number(row[0]) &&
           std::count_if(row[0].begin(), row[0].end(), [](const char c) { return c >= 'A'; }) < 2;
  return row.count_numbers() > 0 ||
         std::all_of(row.fields.begin(), row.fields.end(), starts_like_a_number);
}

/// As in `k [W/(m K)]`, `k (W/mK)` and `k / W`.
std::string without_unit(const std::string &heading)
{
  return trim(heading.substr(0, heading.find_first_of("[(/")));
}

class SheetReader
{
public:
  SheetReader(const std::string_view text, const std::string &file_,
              const std::vector<std::string> &chosen)
    : file(file_)
    , after_first(text)
    , takes_all(chosen.empty())
  {
    find_data();
    if (takes_all)
      take_all_columns();
    else
      choose_columns(chosen);
  }

  void fill(Sheet &sheet) const
  {
    Reading point = read(DecimalMark::point);
    Reading comma = read(DecimalMark::comma);
    if (point.fault && comma.fault)
    {
      const bool point_lasts = point.numbers.size() >= comma.numbers.size();
      refuse(*(point_lasts ? point : comma).fault, *(point_lasts ? comma : point).fault);
    }
    if (!point.fault && !comma.fault && point.with_mark)
      fail(point.with_mark->line,
           fmt::format("'{0}' may have a decimal mark or a separator of thousands, and no other "
                       "number tells which. Write '{0}0' if it is the decimal mark, and else leave "
                       "it out.",
                       point.with_mark->text));
    Reading &sound = point.fault ? comma : point;
    sheet.width = columns.size();
    sheet.numbers = std::move(sound.numbers);
    sheet.lines = std::move(sound.lines);
    sheet.is_matrix = is_matrix;
  }

private:
  struct Cell
  {
    unsigned line;
    std::size_t column;
    std::string_view text;
  };

  /// With one decimal mark, up to the first cell that is then no number.
  struct Reading
  {
    std::vector<double> numbers;
    std::vector<unsigned> lines;
    std::optional<Cell> fault;
    /// The first that has one of the ambiguous_marks().
    std::optional<Cell> with_mark;
  };

  [[noreturn]] void fail(const unsigned line, const std::string &cause) const
  {
    throw InputError({file, line}, cause);
  }

  CsvRow second_row() const
  {
    CsvCursor cursor = after_first;
    CsvRow row;
    for (bool goes_on = true; goes_on;)
      goes_on = cursor.next(row) && row.is_comment;
    return row;
  }

  /// The data start with two numbers in a row. Among words, those may still be part of a title.
  void find_data()
  {
    while (after_first.next(first))
    {
      if (const std::size_t numbers = first.count_numbers();
          numbers >= 2 && (numbers == first.fields.size() || second_row().count_numbers() > 0))
        break;
      header.push_back(first);
    }
    if (first.fields.empty())
      fail(0,
           "no row has two numbers. Columns are separated by commas, semicolons, tabs or blanks, "
           "and dates and units are no numbers.");
    const auto above = std::find_if(header.rbegin(), header.rend(),
                                    [](const CsvRow &row) { return !row.is_comment; });
    if (above != header.rend() && may_be_damaged_data(*above))
      fail(above->line, fmt::format("'{}' is neither a header nor a whole row of numbers.{}",
                                    abridged(fmt::to_string(fmt::join(
                                        above->fields, std::string(1, after_first.separator())))),
                                    comment_advice));
    width = first.fields.size();
    // Blanks cannot show a matrix's empty corner.
    if (after_first.separator() == ' ' && second_row().fields.size() == width + 1)
    {
      first.fields.insert(first.fields.begin(), "");
      ++width;
    }
  }

  void take_all_columns()
  {
    const CsvRow second = second_row();
    for (std::size_t column = 0; column < width; ++column)
      if (!first[column].empty() || !second[column].empty())
        columns.push_back(column);
    const std::string_view corner = first[columns[0]];
    is_matrix = columns.size() > 2 && !starts_like_a_number(corner) && !is_written_number(corner);
  }

  void choose_columns(const std::vector<std::string> &chosen)
  {
    // The other columns may have gaps, but blanks cannot show where.
    for (const CsvRow &row : header)
      if (after_first.separator() != ' ' && !row.is_comment)
        width = std::max(width, row.fields.size());
    if (chosen.size() == 1)
      columns = {static_cast<std::size_t>(std::find_if(first.fields.begin(), first.fields.end(),
                                                       [](const std::string_view field)
                                                       { return !field.empty(); }) -
                                          first.fields.begin())};
    for (const std::string &name : chosen)
    {
      const std::size_t column = column_named(name);
      if (std::count(columns.begin(), columns.end(), column) > 0)
        fail(0, fmt::format("column {} would be used twice.", column + 1));
      columns.push_back(column);
    }
  }

  std::size_t column_named(const std::string &name) const
  {
    for (std::size_t column = 0; column < width; ++column)
      if (name == std::to_string(column + 1))
        return column;
    std::set<std::size_t> found;
    std::vector<std::string> known;
    for (const CsvRow &row : header)
      // Blanks would count the words of a title as columns.
      if (after_first.separator() != ' ' || row.fields.size() == width)
        for (std::size_t column = 0; row.fields.size() > 1 && column < width; ++column)
        {
          const std::string heading = collapse_blanks(with_plain_blanks(row[column]));
          if (name == heading || name == without_unit(heading))
            found.insert(column);
          if (!without_unit(heading).empty())
            known.push_back(without_unit(heading));
        }
    if (found.size() > 1)
      fail(0, fmt::format("several columns are named '{}'. Choose one by its number.", name));
    if (found.empty())
      fail(0, fmt::format("none of the {} columns has the name or the number '{}'.{}", width,
                          abridged(name), suggestion(name, known)));
    return *found.begin();
  }

  void check_shape(const CsvRow &row) const
  {
    if (row.fields.size() > width || (after_first.separator() == ' ' && row.fields.size() < width))
      fail(row.line, fmt::format("expected {} columns as in line {}, but found {}.{}", width,
                                 first.line, row.fields.size(),
                                 after_first.separator() == ',' && row.count_numbers() > width
                                     ? " Between commas, a number with a comma needs quotes."
                                     : comment_advice));
    for (std::size_t column = 0; takes_all && column < row.fields.size(); ++column)
      if (!row[column].empty() && !std::binary_search(columns.begin(), columns.end(), column))
        fail(row.line,
             fmt::format("column {} is empty in line {}, but not here.", column + 1, first.line));
  }

  Reading read(const DecimalMark mark) const
  {
    Reading reading;
    CsvCursor cursor = after_first;
    CsvRow row = first;
    do
    {
      if (row.is_comment || (!takes_all && std::all_of(columns.begin(), columns.end(),
                                                       [&](const std::size_t column)
                                                       { return row[column].empty(); })))
        continue;
      check_shape(row);
      for (const std::size_t column : columns)
      {
        const Cell cell = {row.line, column, row[column]};
        const bool is_corner = is_matrix && reading.numbers.empty();
        const std::optional<double> number = is_corner ? 0. : written_number(cell.text, mark);
        if (!number)
        {
          reading.fault = cell;
          return reading;
        }
        reading.numbers.push_back(*number);
        if (!is_corner && !reading.with_mark &&
            cell.text.find_first_of(ambiguous_marks()) != std::string_view::npos)
          reading.with_mark = cell;
      }
      reading.lines.push_back(row.line);
    } while (cursor.next(row));
    return reading;
  }

  /// Where points separate thousands, spreadsheets separate columns by semicolons or tabs.
  std::string_view ambiguous_marks() const
  {
    return after_first.separator() == ',' || after_first.separator() == ' ' ? "," : ",.";
  }

  /// `earlier` is where the reading with the other mark ended.
  [[noreturn]] void refuse(const Cell &cell, const Cell &earlier) const
  {
    if (cell.text.empty())
      fail(cell.line, fmt::format("column {} is empty.", cell.column + 1));
    if (is_written_number(cell.text))
      fail(cell.line, fmt::format("'{}' has another decimal mark than '{}' in line {}.",
                                  abridged(cell.text), abridged(earlier.text), earlier.line));
    fail(cell.line,
         fmt::format("'{}' in column {} is not a finite number.{}", abridged(cell.text),
                     cell.column + 1,
                     takes_all && columns.size() > 2
                         ? " To use only some columns, name them after the file and a ':'."
                         : comment_advice));
  }

  const std::string &file;
  CsvCursor after_first;
  std::vector<CsvRow> header;
  CsvRow first;
  bool takes_all;
  /// No row may have more fields.
  std::size_t width = 0;
  std::vector<std::size_t> columns;
  bool is_matrix = false;
};
} // namespace

Sheet::Sheet(const std::string &content, std::string file_, const std::vector<std::string> &chosen)
  : file(std::move(file_))
{
  const std::string text = as_utf8(content, file);
  SheetReader(text, file, chosen).fill(*this);
}

void Sheet::fail(const std::size_t row, const std::string &cause) const
{
  throw InputError({file, lines[row]}, cause);
}
} // namespace residua
