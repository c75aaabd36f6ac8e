#pragma once

#include "text.h"

#include <residua/errors.h>

#include <cctype>
#include <fstream>
#include <type_traits>

namespace residua::readers
{
/// Moves past a byte-order mark at the start of a file, if there is one.
inline void skip_byte_order_mark(std::istream &file)
{
  if (file.get() == 0xEF && file.get() == 0xBB && file.get() == 0xBF)
    return;
  file.clear();
  file.seekg(0);
}

/// The file, after any byte-order mark.
inline std::ifstream open_file(const std::string &path)
{
  std::ifstream file(path, std::ios::binary);
  if (!file || !std::filesystem::is_regular_file(path))
    throw InputError({path}, "cannot open the file.");
  if (file.peek() == 0xFF || file.peek() == 0xFE)
    throw InputError({path}, "the file is in UTF-16. Save it as UTF-8 or ASCII.");
  skip_byte_order_mark(file);
  return file;
}

/// Goes through the lines of a file that are neither blank nor comments.
class LineReader
{
public:
  /// An empty `comment_start` stands for a format without comments.
  LineReader(const std::string &path, const std::string_view comment_start)
    : file(open_file(path))
    , place{path}
    , comment_start(comment_start)
  {
  }

  /// False at the end of the file.
  bool advance()
  {
    while (std::getline(file, text))
    {
      ++place.line;
      if (place.line == 1 && line().find('\r') != std::string_view::npos)
        fail("the lines end with a carriage return alone. Save the file with Unix or Windows line "
             "ends.");
      if (!line().empty() && (comment_start.empty() || !starts_with(line(), comment_start)))
        return true;
    }
    return false;
  }

  /// The words of the next line, which must exist and hold `expected`.
  Fields next_words(const std::string_view expected)
  {
    if (!advance())
      fail("the file is cut off: expected " + std::string(expected) + ".");
    return words_of(line());
  }

  /// Looks at the next line, past its indentation.
  bool next_starts_with_letter()
  {
    while (file.peek() == ' ' || file.peek() == '\t')
      file.get();
    return std::isalpha(file.peek()) != 0;
  }

  /// Trimmed, and valid until the next line is read.
  std::string_view line() const { return trimmed(text); }

  /// For formats in which columns count.
  std::string_view untrimmed_line() const { return text; }

  const Location &location() const { return place; }

  [[noreturn]] void fail(const std::string &cause) const { throw InputError(place, cause); }

  std::string_view field(const Fields &fields, const std::size_t index) const
  {
    if (index >= fields.size())
      fail("the line " + excerpt(line()) + " is cut off, or has too few entries.");
    return fields[index];
  }

  template <typename Number>
  Number number(const Fields &fields, const std::size_t index) const
  {
    const std::optional<Number> value = parsed<Number>(field(fields, index));
    if (!value)
      fail(std::string("expected a ") + (std::is_integral_v<Number> ? "whole " : "") + "number" +
           (std::is_unsigned_v<Number> ? " from 0" : "") + ", but found " + excerpt(fields[index]) +
           ".");
    return *value;
  }

private:
  std::ifstream file;
  Location place;
  std::string comment_start;
  std::string text;
};
} // namespace residua::readers
