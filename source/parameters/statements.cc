#include "parameters/statements.h"

#include "base/text.h"
#include "parameters/encoding.h"

#include <algorithm>

namespace residua
{
namespace
{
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

Statement assignment(const std::string &key, const std::string &value, const Location &where)
{
  std::string text = with_plain_blanks("set " + key + " = " + value);
  std::replace(text.begin(), text.end(), '\n', ' ');
  return {text, where};
}

std::vector<Statement> split_statements(const std::string_view content, const std::string &file)
{
  const std::vector<std::string> lines = split(with_plain_blanks(content), '\n');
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
