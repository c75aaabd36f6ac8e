#pragma once

#include <string_view>
#include <vector>

namespace residua
{
/// The fields of a line, without their quotes and outer blanks, up to the last that is not empty.
struct CsvRow
{
  unsigned line = 0;
  /// Then its fields are those after the '#'.
  bool is_comment = false;
  std::vector<std::string_view> fields = {};

  std::string_view operator[](const std::size_t column) const
  {
    return column < fields.size() ? fields[column] : "";
  }

  std::size_t count_numbers() const;
};

/// Goes through the rows of a text that are not empty. The text must outlive it and its rows.
class CsvCursor
{
public:
  /// The separator is that of Excel's first line `sep=;`, or else the one that yields most numbers.
  explicit CsvCursor(std::string_view text);

  /// A space stands for any run of blanks.
  char separator() const { return between; }

  /// False at the end.
  bool next(CsvRow &row);

private:
  char likeliest_separator() const;
  void skip_blanks();
  bool ends_field(char c) const;
  std::string_view take_field(bool may_be_quoted);

  std::string_view rest;
  char between = ',';
  unsigned line = 1;
};
} // namespace residua
