#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace residua::readers
{
constexpr std::string_view blanks = " \t\r\n";

inline bool starts_with(const std::string_view text, const std::string_view start)
{
  return text.substr(0, start.size()) == start;
}

inline std::string_view trimmed(std::string_view text, const std::string_view margin = blanks)
{
  text.remove_prefix(std::min(text.find_first_not_of(margin), text.size()));
  return text.substr(0, text.find_last_not_of(margin) + 1);
}

inline std::string lower_case(const std::string_view text)
{
  std::string result(text);
  for (char &letter : result)
    if (letter >= 'A' && letter <= 'Z')
      letter += 'a' - 'A';
  return result;
}

/// In lower case, with the dot.
inline std::string extension_of(const std::string &path)
{
  return lower_case(std::filesystem::path(path).extension().string());
}

inline bool has_extension(const std::string &path, const std::vector<std::string_view> &extensions)
{
  return std::find(extensions.begin(), extensions.end(), extension_of(path)) != extensions.end();
}

inline std::string printable(const std::string_view text)
{
  std::string result(text);
  for (char &letter : result)
    if (letter < ' ' || letter > '~')
      letter = letter == '\t' ? ' ' : '?';
  return result;
}

/// A short, printable piece of a file, for messages.
inline std::string excerpt(const std::string_view text)
{
  const std::string start = printable(text.substr(0, 40));
  return "'" + start + (text.size() > start.size() ? "...'" : "'");
}

using Fields = std::vector<std::string_view>;

/// The parts between blanks.
inline Fields words_of(std::string_view text)
{
  Fields words;
  while (!(text = trimmed(text)).empty())
  {
    words.push_back(text.substr(0, text.find_first_of(blanks)));
    text.remove_prefix(words.back().size());
  }
  return words;
}

/// The trimmed parts between commas that are not in double quotes, without an empty one at the end.
inline Fields comma_separated(std::string_view text)
{
  Fields fields;
  while (!text.empty())
  {
    std::size_t end = 0;
    for (bool is_quoted = false; end < text.size() && (is_quoted || text[end] != ','); ++end)
      is_quoted = is_quoted != (text[end] == '"');
    const std::string_view field = text.substr(0, end);
    fields.push_back(trimmed(field));
    text.remove_prefix(std::min(field.size() + 1, text.size()));
  }
  return fields;
}

/// The finite number that is all of `text`, whatever the locale. Fortran's 1d-3 is one.
template <typename Number>
std::optional<Number> parsed(std::string_view text)
{
  if (starts_with(text, "+"))
    text.remove_prefix(1);
  Number number = 0;
  const char *const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc() || !std::isfinite(number))
    return std::nullopt;
  if (end == last)
    return number;
  if (*end != 'd' && *end != 'D')
    return std::nullopt;
  std::string with_e(text);
  with_e[end - text.data()] = 'e';
  return parsed<Number>(with_e);
}
} // namespace residua::readers
