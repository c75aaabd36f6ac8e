#include "parameters/statements.h"

#include "base/text.h"

#include <algorithm>

namespace residua
{
namespace
{
/// Without a byte-order mark, with \n for every kind of line end, and with spaces for tabs.
std::string plain_text(std::string_view content, const std::string &file)
{
  if (content.find('\0') != std::string_view::npos)
    throw InputError({file}, "this is not UTF-8 text. If it is UTF-16, save it as UTF-8.");
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (content.substr(0, byte_order_mark.size()) == byte_order_mark)
    content.remove_prefix(byte_order_mark.size());
  std::string text;
  for (std::size_t i = 0; i < content.size(); ++i)
    if (content.substr(i, 2) != "\r\n")
      text += content[i];
  std::replace(text.begin(), text.end(), '\r', '\n');
  std::replace(text.begin(), text.end(), '\t', ' ');
  return text;
}

/// `\#` stands for the character itself.
std::string without_comment(const std::string_view line)
{
  std::string text;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
  {
    if (line.substr(i, 2) == "\\#")
      ++i;
    text += line[i];
  }
  return trim(text);
}
} // namespace

std::vector<Statement> split_statements(const std::string_view content, const std::string &file)
{
  const std::vector<std::string> lines = split(plain_text(content, file), '\n');
  std::vector<Statement> statements;
  for (unsigned next = 0; next < lines.size();)
  {
    const Location where{file, next + 1};
    std::string joined;
    for (bool goes_on = true; goes_on && next < lines.size(); ++next)
    {
      joined += lines[next];
      goes_on = !lines[next].empty() && lines[next].back() == '\\';
      if (goes_on)
        joined.pop_back();
    }
    if (std::string text = without_comment(joined); !text.empty())
      statements.push_back({std::move(text), where});
  }
  return statements;
}
} // namespace residua
