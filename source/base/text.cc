#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <strings.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace residua
{
namespace
{
constexpr std::string_view blanks = " \t\n\r\f\v";

/// The fewest insertions, deletions, replacements and swaps of neighbors that turn a into b.
std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> previous = row;
  std::vector<std::size_t> before_previous = row;
  for (std::size_t i = 1; i <= a.size(); ++i)
  {
    before_previous.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j)
    {
      const std::size_t replacement = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + replacement});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before_previous[j - 2] + 1);
    }
  }
  return row.back();
}

/// Whether `part` is a shortened form of `whole`, as `Exact` is of `Exact solution`.
bool abbreviates(const std::string &part, const std::string &whole)
{
  return part.size() >= 4 && whole.find(part) != std::string::npos;
}
} // namespace

std::string trim(const std::string_view text)
{
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos)
    return {};
  return std::string(text.substr(first, text.find_last_not_of(blanks) + 1 - first));
}

std::string collapse_blanks(const std::string_view text)
{
  std::string result;
  for (const char c : trim(text))
    if (blanks.find(c) == std::string_view::npos)
      result += c;
    else if (result.back() != ' ')
      result += ' ';
  return result;
}

std::string lower_case(const std::string_view text)
{
  std::string result(text);
  for (char &c : result)
    if (c >= 'A' && c <= 'Z')
      c = static_cast<char>(c - 'A' + 'a');
  return result;
}

bool equal_but_for_case(const std::string_view a, const std::string_view b)
{
  return a.size() == b.size() && strncasecmp(a.data(), b.data(), a.size()) == 0;
}

std::string abridged(const std::string_view text)
{
  std::size_t length = 200;
  if (text.size() <= length)
    return std::string(text);
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    --length;
  return std::string(text.substr(0, length)) + "...";
}

std::optional<std::string> spelled_as(const std::string_view word,
                                      const std::vector<std::string> &candidates)
{
  if (std::find(candidates.begin(), candidates.end(), word) != candidates.end())
    return std::string(word);
  const std::string plain = with_plain_dashes(word);
  const auto is_alike = [&](const std::string &candidate)
  { return equal_but_for_case(plain, candidate); };
  if (std::count_if(candidates.begin(), candidates.end(), is_alike) != 1)
    return std::nullopt;
  return *std::find_if(candidates.begin(), candidates.end(), is_alike);
}

std::string with_plain_dashes(const std::string_view text)
{
  constexpr std::array<std::string_view, 6> dashes = {"\u2010", "\u2011", "\u2012",
                                                      "\u2013", "\u2014", "\u2212"};
  std::string result;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    is_quoted = is_quoted != (text[i] == '"');
    const bool is_dash =
        !is_quoted && std::find(dashes.begin(), dashes.end(), text.substr(i, 3)) != dashes.end();
    result += is_dash ? '-' : text[i];
    i += is_dash ? 2 : 0;
  }
  return result;
}

std::vector<std::string> split(const std::string_view text, const char separator)
{
  std::vector<std::string> pieces;
  if (trim(text).empty())
    return pieces;
  for (std::size_t start = 0; start <= text.size();)
  {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    pieces.push_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::vector<std::string> split_outside_parentheses(const std::string_view text,
                                                   const char separator)
{
  std::vector<std::string> pieces;
  if (trim(text).empty())
    return pieces;
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '(')
      ++depth;
    else if (text[i] == ')' && depth > 0)
      --depth;
    else if (text[i] == separator && depth == 0)
    {
      pieces.push_back(trim(text.substr(start, i - start)));
      start = i + 1;
    }
  pieces.push_back(trim(text.substr(start)));
  return pieces;
}

std::optional<std::string> nearest_name(const std::string_view word,
                                        const std::vector<std::string> &candidates)
{
  const std::string typed = lower_case(abridged(word));
  std::optional<std::string> nearest;
  std::size_t least_distance = 0;
  for (const std::string &candidate : candidates)
  {
    const std::string name = lower_case(abridged(candidate));
    const std::size_t distance = edit_distance(typed, name);
    const std::size_t tolerance = (std::max(typed.size(), name.size()) + 1) / 3;
    const bool is_near =
        distance <= tolerance || abbreviates(typed, name) || abbreviates(name, typed);
    if (is_near && (!nearest || distance < least_distance))
    {
      nearest = candidate;
      least_distance = distance;
    }
  }
  return nearest;
}

std::string suggestion(const std::string_view word, const std::vector<std::string> &candidates)
{
  if (candidates.empty())
    return {};
  if (const auto nearest = nearest_name(word, candidates))
    return fmt::format(" Did you mean '{}'?", *nearest);
  return fmt::format(" Valid names: '{}'.", fmt::join(candidates, "', '"));
}
} // namespace residua
