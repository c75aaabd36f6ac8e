#include "parameters/reader.h"

#include "base/text.h"
#include "parameters/encoding.h"
#include "parameters/faults.h"
#include "parameters/json_form.h"
#include "parameters/values.h"
#include "parameters/xml_form.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

namespace residua
{
namespace
{
using Section = Parameters::Section;

constexpr unsigned max_include_depth = 16;
constexpr std::ptrdiff_t max_section_depth = 16;
// These count a file and all that it includes.
constexpr std::size_t max_bytes = 4'000'000;
constexpr std::size_t max_statements = 20'000;

std::filesystem::path folder_of(const std::string &file)
{
  return (std::filesystem::current_path() / file).parent_path();
}

/// It stops just past the limit, since a device may never end.
std::string content_of(const std::string &path)
{
  std::ifstream stream(path, std::ios::binary);
  if (!stream)
    throw InputError({path},
                     "cannot read the file: " + std::generic_category().message(errno) + ".");
  std::string content;
  for (std::array<char, 4096> block = {}; stream && content.size() <= max_bytes;)
    content.append(block.data(), stream.read(block.data(), block.size()).gcount());
  return content;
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

/// Goes on after a line that it cannot read, unless that leaves the sections in doubt.
class Reader
{
public:
  explicit Reader(CaseState &state_)
    : state(state_)
  {
  }

  void read(const std::string &content, const std::string &path, Section &outermost,
            const unsigned depth)
  {
    if ((bytes += content.size()) > max_bytes)
      throw InputError({path}, "a parameter file and its includes can have at most 4 MB.");
    const std::string decoded = as_utf8(content, path);
    const std::size_t start = decoded.find_first_not_of(" \t\r\n");
    const char first = start != std::string::npos ? decoded[start] : ' ';
    std::vector<std::pair<Section *, Location>> open_sections;
    for (const Statement &statement : first == '{'   ? statements_of_json(decoded, path)
                                      : first == '<' ? statements_of_xml(decoded, path)
                                                     : split_statements(decoded, path))
    {
      const auto &[text, where, is_files_default] = statement;
      if (++statements > max_statements)
        throw InputError(where,
                         "a parameter file and its includes can have at most 20,000 statements.");
      const std::string first_word = text.substr(0, text.find(' '));
      const std::string keyword = lower_case(first_word);
      const std::string rest = trim(text.substr(first_word.size()));
      Section &section = open_sections.empty() ? outermost : *open_sections.back().first;
      if (keyword == "set")
        set(section, rest, where, is_files_default);
      else if (keyword == "subsection")
        open_sections.emplace_back(&enter(section, unquoted(rest), where), where);
      else if (keyword == "end" && rest.empty())
      {
        if (open_sections.empty())
          throw InputError(where, "'end' without a 'subsection'.");
        open_sections.pop_back();
      }
      else if (keyword == "include")
        include(locate(unquoted(rest), folder_of(path), where), section, where, depth);
      else
        refuse(statement, first_word);
    }
    if (!open_sections.empty())
      throw InputError(open_sections.back().second,
                       fmt::format("section '{}' has no 'end'.", open_sections.back().first->name));
  }

private:
  void include(const std::string &path, Section &section, const Location &where,
               const unsigned depth)
  {
    if (depth == max_include_depth)
      throw InputError(where, fmt::format("includes are nested more than {} deep. Does a file "
                                          "include itself?",
                                          max_include_depth));
    read(content_of(path), path, section, depth + 1);
  }

  void set(Section &section, const std::string &assignment, const Location &where,
           const bool is_files_default)
  {
    const std::size_t equals = assignment.find('=');
    const std::string key = collapse_blanks(assignment.substr(0, equals));
    if (equals == std::string::npos || key.empty())
      return record(where, fmt::format("expected 'set Key = value', but found '{}'.",
                                       abridged(trim("set " + assignment))));
    // To include a file and then change some of its keys is no slip.
    if (const Setting *earlier = section.find_setting(key); earlier != nullptr &&
                                                            earlier->where.file == where.file &&
                                                            earlier->where.line != where.line)
      state.warnings.push_back(
          fmt::format("{}: {}{} is set twice; this replaces the value of line {}.", where.text(),
                      section.path, key, earlier->where.line));
    section.set({key,
                 unquoted(trim(assignment.substr(equals + 1))),
                 where,
                 {folder_of(where.file)},
                 is_files_default});
  }

  void refuse(const Statement &statement, const std::string &first_word)
  {
    const std::vector<std::string> keywords = {"set", "subsection", "end", "include"};
    const std::optional<std::string> meant = nearest_name(first_word, keywords);
    const std::string cause =
        fmt::format("cannot read '{}'.{}", abridged(statement.text),
                    lower_case(first_word) == "end" ? " Nothing may follow 'end'."
                    : meant                         ? suggestion(first_word, keywords)
                            : " A line starts with 'set', 'subsection', 'end' or 'include', unless "
                              "the one before ends in '\\'.");
    if (meant && meant != "set")
      throw InputError(statement.where, cause);
    record(statement.where, cause);
  }

  void record(const Location &where, const std::string &cause)
  {
    state.bad_values.push_back(where.text() + ": " + cause);
  }

  CaseState &state;
  std::size_t bytes = 0;
  std::size_t statements = 0;
};
} // namespace

std::string load_parameter_text(const std::string &path)
{
  return content_of(locate(path, std::filesystem::current_path(), {path}));
}

void read_parameter_text(const std::string &text, const std::string &path, Section &root)
{
  try
  {
    Reader(*root.state).read(text, path, root, 0);
  }
  catch (const InputError &error)
  {
    root.state->bad_values.emplace_back(error.what());
    throw_faults(root.state->bad_values);
  }
}

void read_override(const std::string &typed, Section &root)
{
  const Location where{fmt::format("--set '{}'", abridged(typed))};
  // The value must fit one line of the printed parameters.
  std::string assignment = with_plain_blanks(as_utf8(typed, where.file));
  std::replace(assignment.begin(), assignment.end(), '\n', ' ');
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> names = split(assignment.substr(0, equals), '/');
  if (equals == std::string::npos || names.empty() || names.back().empty())
    throw InputError(where, "expected 'Section/Key=value'.");

  Section *section = &root;
  for (std::size_t i = 0; i + 1 < names.size(); ++i)
    section = &enter(*section, names[i], where);
  section->set({collapse_blanks(names.back()),
                unquoted(trim(assignment.substr(equals + 1))),
                where,
                {folder_of(root.where.file), std::filesystem::current_path()}});
}
} // namespace residua
