#include "parameters/csv.h"

#include "base/text.h"
#include "parameters/written_number.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <array>

namespace residua
{
namespace
{
bool is_blank(const char c)
{
  return c == ' ' || c == '\t';
}

std::string_view trimmed(std::string_view text)
{
  while (!text.empty() && is_blank(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back()))
    text.remove_suffix(1);
  return text;
}

/// Spreadsheets write their errors with a '#' too, as in #N/A and #DIV/0!.
bool starts_comment(const std::string_view text)
{
  if (text.empty() || text[0] != '#')
    return false;
  const std::string_view word = text.substr(0, text.find_first_of(" \t,;|\r\n"));
  return word != "#N/A" && word != "#NV" && word.back() != '!' && word.back() != '?';
}

/// Of the quote that closes the one at the start; npos if none does.
std::size_t closing_quote(const std::string_view text)
{
  std::size_t position = text.find('"', 1);
  while (position != std::string_view::npos && text.substr(position, 2) == "\"\"")
    position = text.find('"', position + 2);
  return position;
}
} // namespace

std::size_t CsvRow::count_numbers() const
{
  return is_comment ? 0 : std::count_if(fields.begin(), fields.end(), is_written_number);
}

CsvCursor::CsvCursor(const std::string_view text)
  : rest(text)
{
  const std::string_view first = text.substr(0, text.find_first_of("\r\n"));
  const std::size_t start = boost::starts_with(first, "\"") ? 1 : 0;
  if (first.size() > start + 4 && equal_but_for_case(first.substr(start, 4), "sep="))
  {
    between = first[start + 4];
    rest.remove_prefix(first.size());
  }
  else
    between = likeliest_separator();
}

char CsvCursor::likeliest_separator() const
{
  constexpr unsigned most_rows = 500;
  // Rows of numbers alone that are as long as the one before; and rows with some numbers.
  using Score = std::array<unsigned, 2>;
  std::pair<Score, char> best = {{}, ','};
  // In a tie the comma loses, since it may be within the numbers.
  for (const char candidate : {'\t', ';', '|', ' ', ','})
  {
    CsvCursor trial = *this;
    trial.between = candidate;
    Score score = {};
    std::size_t width = 0;
    CsvRow row;
    for (unsigned count = 0; count < most_rows && trial.next(row); ++count)
      if (const std::size_t numbers = row.count_numbers(); numbers >= 2)
      {
        const std::size_t empty = std::count(row.fields.begin(), row.fields.end(), "");
        score[0] += numbers + empty == row.fields.size() && row.fields.size() == width ? 1 : 0;
        ++score[1];
        width = row.fields.size();
      }
    if (score > best.first)
      best = {score, candidate};
  }
  return best.second;
}

void CsvCursor::skip_blanks()
{
  while (!rest.empty() && is_blank(rest[0]) && (between == ' ' || rest[0] != between))
    rest.remove_prefix(1);
}

bool CsvCursor::ends_field(const char c) const
{
  return c == between || c == '\n' || c == '\r' || (between == ' ' && c == '\t');
}

std::string_view CsvCursor::take_field(const bool may_be_quoted)
{
  skip_blanks();
  const std::size_t closing = may_be_quoted && boost::starts_with(rest, "\"")
                                  ? closing_quote(rest)
                                  : std::string_view::npos;
  const auto end_from = [&](std::size_t end)
  {
    while (end < rest.size() && !ends_field(rest[end]))
      ++end;
    return end;
  };
  // A quote that does not enclose the whole field is a character like any other.
  const bool is_quoted = closing != std::string_view::npos &&
                         trimmed(rest.substr(closing, end_from(closing + 1) - closing)).size() == 1;
  const std::size_t end = end_from(is_quoted ? closing + 1 : 0);
  const std::string_view field = is_quoted ? rest.substr(1, closing - 1) : rest.substr(0, end);
  line += is_quoted ? std::count(field.begin(), field.end(), '\n') : 0;
  rest.remove_prefix(end);
  return trimmed(field);
}

bool CsvCursor::next(CsvRow &row)
{
  row.fields.clear();
  while (row.fields.empty() && !rest.empty())
  {
    row.line = line;
    skip_blanks();
    row.is_comment = starts_comment(rest);
    rest.remove_prefix(row.is_comment ? 1 : 0);
    for (bool goes_on = true; goes_on;)
    {
      row.fields.push_back(take_field(!row.is_comment));
      goes_on = !rest.empty() && rest[0] != '\n' && rest[0] != '\r';
      rest.remove_prefix(rest.substr(0, 2) == "\r\n" ? 2 : std::min<std::size_t>(rest.size(), 1));
    }
    ++line;
    while (!row.fields.empty() && row.fields.back().empty())
      row.fields.pop_back();
  }
  return !row.fields.empty();
}
} // namespace residua
