#include "parameters/encoding.h"

#include "base/text.h"

#include <residua/errors.h>

#include <boost/algorithm/string/predicate.hpp>
#include <iconv.h>

#include <array>
#include <optional>

namespace residua
{
namespace
{
std::optional<std::string> converted(std::string content, const char *const encoding)
{
  std::string text(3 * content.size(), ' ');
  char *in = content.data();
  char *out = text.data();
  std::size_t in_left = content.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(text) : std::nullopt;
}
} // namespace

std::string as_utf8(const std::string_view content, const std::string &file)
{
  // Without a mark, UTF-16 shows by the zero byte of the first character.
  const std::string_view start = content.substr(0, 2);
  const bool is_little = start == "\xFF\xFE" || (start.size() == 2 && start[1] == '\0');
  const bool is_big = start == "\xFE\xFF" || (start.size() == 2 && start[0] == '\0');
  std::optional<std::string> text = converted(std::string(content), is_little ? "UTF-16LE"
                                                                    : is_big  ? "UTF-16BE"
                                                                              : "UTF-8");
  for (const char *const encoding : {"CP1252", "ISO-8859-1"})
    if (!text && !is_little && !is_big)
      text = converted(std::string(content), encoding);
  if (!text || text->find('\0') != std::string::npos)
    throw InputError({file}, "this is no text in UTF-8, UTF-16 or Latin-1.");
  return boost::starts_with(*text, "\uFEFF") ? text->substr(3) : *text;
}

std::string with_plain_blanks(std::string_view text)
{
  constexpr std::array<std::pair<std::string_view, std::string_view>, 13> replacements = {
      {{"\r\n", "\n"},
       {"\r", "\n"},
       {"\t", " "},
       {"\u00A0", " "},
       {"\u2002", " "},
       {"\u2003", " "},
       {"\u2007", " "},
       {"\u2009", " "},
       {"\u202F", " "},
       {"\u3000", " "},
       {"\u200B", ""},
       {"\u2060", ""},
       {"\uFEFF", ""}}};
  std::string result;
  while (!text.empty())
  {
    std::pair<std::string_view, std::string_view> next = {text.substr(0, 1), text.substr(0, 1)};
    if (text[0] < ' ' || text[0] > '~')
      for (auto known = replacements.rbegin(); known != replacements.rend(); ++known)
        if (boost::starts_with(text, known->first))
          next = *known;
    result += next.second;
    text.remove_prefix(next.first.size());
  }
  return result;
}

std::string unquoted(const std::string &text)
{
  constexpr std::array<std::array<std::string_view, 2>, 4> quotes = {
      {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};
  for (const auto &[opening, closing] : quotes)
    if (boost::starts_with(text, opening) && text.size() >= 2 * opening.size() &&
        text.find(closing, opening.size()) == text.size() - closing.size())
      return unquoted(trim(text.substr(opening.size(), text.size() - 2 * opening.size())));
  return text;
}
} // namespace residua
