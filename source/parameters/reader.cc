#include "parameters/reader.h"

#include "base/text.h"
#include "parameters/statements.h"
#include "parameters/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>

namespace residua
{
namespace
{
using Section = Parameters::Section;

constexpr unsigned max_include_depth = 16;
constexpr std::ptrdiff_t max_section_depth = 16;

std::filesystem::path folder_of(const std::string &file)
{
  return (std::filesystem::current_path() / file).parent_path();
}

std::string content_of(const std::string &path)
{
  const std::ifstream stream(path, std::ios::binary);
  if (!stream)
    throw InputError({path},
                     "cannot read the file: " + std::generic_category().message(errno) + ".");
  std::ostringstream content;
  content << stream.rdbuf();
  return content.str();
}

/// The absolute path of a file that is asked for at `where`.
std::string locate(const std::string &name, const std::filesystem::path &folder,
                   const Location &where)
{
  try
  {
    return values::file(name, {folder});
  }
  catch (const InputError &error)
  {
    throw InputError(where, error.what());
  }
}

Section &enter(Section &parent, const std::string &name, const Location &where)
{
  if (name.empty())
    throw InputError(where, "a section needs a name.");
  if (std::count(parent.path.begin(), parent.path.end(), '/') >= max_section_depth)
    throw InputError(where, fmt::format("sections are nested more than {} deep. Is an 'end' "
                                        "missing?",
                                        max_section_depth));
  Section &section = *parent.open(collapse_blanks(name), where);
  section.is_written = true;
  return section;
}

Setting parse_setting(const std::string &assignment, const Location &where)
{
  const std::size_t equals = assignment.find('=');
  const std::string key = collapse_blanks(assignment.substr(0, equals));
  if (equals == std::string::npos || key.empty())
    throw InputError(where, fmt::format("expected 'set Key = value', but found '{}'.",
                                        trim("set " + assignment)));
  return {key, trim(assignment.substr(equals + 1)), where, {folder_of(where.file)}};
}

[[noreturn]] void refuse_statement(const Statement &statement, const std::string &first_word)
{
  const std::vector<std::string> keywords = {"set", "subsection", "end", "include"};
  std::string advice = " A line starts with 'set', 'subsection', 'end' or 'include', unless the "
                       "one before ends in '\\'.";
  if (lower_case(first_word) == "end")
    advice = " Nothing may follow 'end'.";
  else if (nearest_name(first_word, keywords))
    advice = suggestion(first_word, keywords);
  throw InputError(statement.where, fmt::format("cannot read '{}'.{}", statement.text, advice));
}

void read_statements(const std::string &content, const std::string &path, Section &outermost,
                     const unsigned include_depth)
{
  std::vector<std::pair<Section *, Location>> open_sections;
  for (const Statement &statement : split_statements(content, path))
  {
    const auto &[text, where] = statement;
    const std::string first_word = text.substr(0, text.find(' '));
    const std::string keyword = lower_case(first_word);
    const std::string rest = trim(text.substr(first_word.size()));
    Section &section = open_sections.empty() ? outermost : *open_sections.back().first;
    if (keyword == "set")
      section.set(parse_setting(rest, where));
    else if (keyword == "subsection")
      open_sections.emplace_back(&enter(section, rest, where), where);
    else if (keyword == "end" && rest.empty())
    {
      if (open_sections.empty())
        throw InputError(where, "'end' without a 'subsection'.");
      open_sections.pop_back();
    }
    else if (keyword == "include")
    {
      if (include_depth == max_include_depth)
        throw InputError(where, fmt::format("includes are nested more than {} deep. Does a file "
                                            "include itself?",
                                            max_include_depth));
      const std::string included = locate(rest, folder_of(path), where);
      read_statements(content_of(included), included, section, include_depth + 1);
    }
    else
      refuse_statement(statement, first_word);
  }
  if (!open_sections.empty())
    throw InputError(open_sections.back().second,
                     fmt::format("section '{}' has no 'end'.", open_sections.back().first->name));
}
} // namespace

std::string load_parameter_text(const std::string &path)
{
  return content_of(locate(path, std::filesystem::current_path(), {path}));
}

void read_parameter_text(const std::string &text, const std::string &path, Section &root)
{
  read_statements(text, path, root, 0);
}

void read_override(const std::string &assignment, Section &root)
{
  const Location where{fmt::format("--set '{}'", assignment)};
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> names = split(assignment.substr(0, equals), '/');
  if (equals == std::string::npos || names.empty() || names.back().empty())
    throw InputError(where, "expected 'Section/Key=value'.");

  Section *section = &root;
  for (std::size_t i = 0; i + 1 < names.size(); ++i)
    section = &enter(*section, names[i], where);
  // The value must fit one line of the printed parameters.
  std::string value = trim(assignment.substr(equals + 1));
  std::replace_if(
      value.begin(), value.end(), [](const char c) { return c == '\n' || c == '\r'; }, ' ');
  section->set({collapse_blanks(names.back()),
                value,
                where,
                {folder_of(root.where.file), std::filesystem::current_path()}});
}
} // namespace residua
