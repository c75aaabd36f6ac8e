#include "parameters/tables_key.h"

#include "base/text.h"
#include "parameters/encoding.h"
#include "parameters/table_file.h"
#include "parameters/values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>
#include <fstream>

namespace residua
{
namespace
{
/// The trimmed pieces between the separators that are not within double quotes.
std::vector<std::string> split_outside_quotes(const std::string &text, const char separator)
{
  std::vector<std::string> pieces(1);
  bool is_quoted = false;
  for (const char c : text)
  {
    is_quoted = is_quoted != (c == '"');
    if (c == separator && !is_quoted)
      pieces.emplace_back();
    else
      pieces.back() += c;
  }
  std::transform(pieces.begin(), pieces.end(), pieces.begin(), trim);
  return pieces;
}

std::string content_of(const std::string &path)
{
  constexpr std::uintmax_t most_bytes = 500'000'000;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error || size > most_bytes)
    throw InputError({path}, "a table must be an ordinary file of at most 500 MB.");
  std::string content(size, ' ');
  if (!std::ifstream(path, std::ios::binary)
           .read(content.data(), static_cast<std::streamsize>(size)))
    throw InputError({path},
                     "cannot read the file: " + std::generic_category().message(errno) + ".");
  return content;
}

/// From `name`, `file` and perhaps `columns`. Makes the file's path absolute.
std::shared_ptr<const formula::Table> load(std::vector<std::string> &parts,
                                           const std::vector<std::filesystem::path> &folders)
{
  const std::string path = values::file(unquoted(parts[1]), folders);
  parts[1] = path.find_first_of(":;") == std::string::npos ? path : '"' + path + '"';
  std::vector<std::string> columns;
  if (parts.size() > 2)
    for (const std::string &column : split_outside_quotes(parts[2], ','))
      columns.push_back(collapse_blanks(unquoted(column)));
  return parse_table(parts[0], content_of(path), path, columns);
}
} // namespace

void read_tables(Parameters::Section &top)
{
  Declaration &declaration = top.declare(
      {"Tables", "",
       "Functions of one to three arguments from CSV files, for use in any formula. They are "
       "linear between the rows, and keep their end values beyond them. Columns may be chosen by "
       "header or number, the values last.",
       "'name : file' or 'name : file : columns', separated by ';'"});
  std::vector<std::string> entries;
  for (const std::string &entry : split_outside_quotes(declaration.value, ';'))
    try
    {
      if (entry.empty())
        continue;
      std::vector<std::string> parts = split_outside_quotes(entry, ':');
      if (parts.size() < 2 || parts.size() > 3 || std::count(parts.begin(), parts.end(), "") > 0)
        throw InputError(fmt::format("expected 'name : file' or 'name : file : columns', but "
                                     "found '{}'.",
                                     abridged(entry)));
      top.state->definitions.define_table(
          parts[0], [&] { return load(parts, top.find_setting(declaration.key)->folders); });
      entries.push_back(fmt::format("{}", fmt::join(parts, " : ")));
    }
    catch (const InputError &error)
    {
      top.record_bad_value(declaration.key, error.what());
    }
  declaration.value = fmt::format("{}", fmt::join(entries, "; "));
}

std::string describe_tables(const NamedTables &tables)
{
  std::string text;
  for (const auto &[name, table] : tables)
  {
    std::vector<std::size_t> counts;
    std::vector<std::string> spans;
    for (std::size_t axis = 0; axis < table->axes(); ++axis)
    {
      counts.push_back(table->knots(axis).size());
      spans.push_back(fmt::format("[{}, {}]", table->span(axis).low, table->span(axis).high));
    }
    const auto [least, greatest] =
        std::minmax_element(table->values().begin(), table->values().end());
    text += fmt::format("\nTable {}: {} values from {:.6g} to {:.6g} on {}.", name,
                        fmt::join(counts, " x "), *least, *greatest, fmt::join(spans, " x "));
  }
  return text;
}
} // namespace residua
