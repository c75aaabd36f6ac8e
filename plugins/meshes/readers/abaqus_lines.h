#pragma once

#include "line_reader.h"

#include <list>
#include <map>
#include <utility>

namespace residua::readers::abaqus
{
struct Keyword
{
  /// In lower case and without blanks, as are the names of the options.
  std::string name;
  std::map<std::string, std::string> options;
  /// The name as the file has it.
  std::string spelling;

  bool has(const std::string &option) const { return options.count(option) > 0; }

  std::string value(const std::string &option) const
  {
    return has(option) ? options.at(option) : "";
  }
};

/// Each part of a name such as "my part-1"."my set" has quotes of its own.
inline std::string unquoted(const std::string_view name)
{
  std::string plain(name);
  plain.erase(std::remove(plain.begin(), plain.end(), '"'), plain.end());
  return std::string(trimmed(plain));
}

/// The keywords and data lines of an input file, with those of the files that it includes.
class Lines
{
public:
  explicit Lines(const std::string &path)
  {
    files.emplace_back(path, "**");
    advance();
  }

  /// Skips any data lines that are left. None at the end of the file.
  std::optional<Keyword> next_keyword()
  {
    while (next_data())
      ;
    std::optional<Keyword> keyword = std::exchange(pending, std::nullopt);
    if (keyword && keyword->has("input") && (keyword->name == "node" || keyword->name == "element"))
      include(keyword->value("input"));
    return keyword;
  }

  /// None at the next keyword. The fields are valid until the next call.
  std::optional<Fields> next_data()
  {
    if (pending || !advance())
      return std::nullopt;
    return comma_separated(current().line());
  }

  const LineReader &current() const { return files.back(); }

private:
  /// Whether the next line holds data.
  bool advance()
  {
    while (true)
      if (!files.back().advance())
      {
        if (files.size() == 1)
          return false;
        files.pop_back();
      }
      else if (current().line().front() != '*')
        return true;
      else if (Keyword keyword = read_keyword(); keyword.name == "include")
        include(keyword.value("input"));
      else
      {
        pending = std::move(keyword);
        return false;
      }
  }

  Keyword read_keyword()
  {
    std::string text(current().line().substr(1));
    // Some writers end a keyword line with a comma although no option follows.
    while (!text.empty() && text.back() == ',' && files.back().next_starts_with_letter() &&
           files.back().advance())
      text += current().line();

    Keyword keyword;
    for (const std::string_view field : comma_separated(text))
    {
      const std::size_t equals = field.find('=');
      std::string name = lower_case(field.substr(0, equals));
      name.erase(std::remove_if(name.begin(), name.end(),
                                [](const char letter) { return letter == ' ' || letter == '\t'; }),
                 name.end());
      if (keyword.name.empty())
      {
        keyword.name = name;
        keyword.spelling = field;
      }
      else
        keyword.options[name] =
            equals == std::string_view::npos ? "" : unquoted(field.substr(equals + 1));
    }
    return keyword;
  }

  void include(const std::string &name)
  {
    const std::filesystem::path path =
        std::filesystem::path(current().location().file).parent_path() / name;
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored))
      current().fail("cannot open the included file '" + path.string() + "'.");
    for (const LineReader &file : files)
      if (std::filesystem::equivalent(file.location().file, path, ignored))
        current().fail("the file '" + path.string() + "' includes itself.");
    files.emplace_back(path.string(), "**");
  }

  std::list<LineReader> files;
  std::optional<Keyword> pending;
};
} // namespace residua::readers::abaqus
