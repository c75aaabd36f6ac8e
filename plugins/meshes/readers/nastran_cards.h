#pragma once

#include "line_reader.h"

#include <functional>

namespace residua::readers::nastran
{
/// An entry of the bulk data, with its continuations.
struct Card
{
  /// Without the star of large fields.
  std::string name;
  std::vector<std::string> fields;
  Location location;

  [[noreturn]] void fail(const std::string &cause) const { throw InputError(location, cause); }

  bool is_blank(const std::size_t field) const
  {
    return field >= fields.size() || fields[field].empty();
  }

  /// 0 if the field is blank.
  template <typename Number>
  Number number(const std::size_t field) const
  {
    if (is_blank(field))
      return 0;
    // An exponent needs no letter: 1.5-3.
    std::string text = fields[field];
    if (const std::size_t sign = text.find_first_of("+-", 1);
        sign != std::string::npos && std::isalpha(static_cast<unsigned char>(text[sign - 1])) == 0)
      text.insert(sign, "e");
    const std::optional<Number> value = parsed<Number>(text);
    if (!value)
      fail(std::string("expected ") + (std::is_integral_v<Number> ? "an id" : "a number") +
           ", but found " + excerpt(fields[field]) + ". Is it out of its columns?");
    return *value;
  }
};

/// Splits a file, and those that it includes, into cards with small, large or free fields.
class CardReader
{
public:
  explicit CardReader(std::function<void(const Card &)> take)
    : take(std::move(take))
  {
  }

  /// Up to ENDDATA.
  void read(const std::string &path)
  {
    const Location end = read_file(path, 0);
    if (!has_ended)
      throw InputError(end, "the file is empty, cut off or not Nastran's bulk data: it has no "
                            "ENDDATA. If it is complete, add that as its last line.");
  }

private:
  static constexpr std::size_t small_width = 8;

  /// Returns where it stopped.
  Location read_file(const std::string &path, const int depth)
  {
    LineReader lines(path, "$");
    while (!has_ended && lines.advance())
      if (const std::string start = lower_case(lines.line().substr(0, 7)); start == "include")
        include(lines, depth);
      else if (start == "enddata")
      {
        finish_card();
        has_ended = true;
      }
      else
        read_line(lines);
    return lines.location();
  }

  void include(const LineReader &lines, const int depth)
  {
    constexpr int deepest = 10;
    const std::string_view name = lines.line().substr(7, lines.line().find('$') - 7);
    const std::filesystem::path file =
        std::filesystem::path(lines.location().file).parent_path() / trimmed(name, " \t'\"");
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
      lines.fail("cannot open the included file " + excerpt(trimmed(name, " \t'\"")) + ".");
    if (depth == deepest)
      lines.fail("the file includes itself.");
    read_file(file, depth + 1);
  }

  /// Tabs lead to the next small field.
  static std::string without_tabs_and_comment(const std::string_view line)
  {
    std::string text;
    for (const char letter : line.substr(0, line.find('$')))
      if (letter == '\t')
        text.append(small_width - text.size() % small_width, ' ');
      else
        text += letter;
    return text;
  }

  void read_line(const LineReader &lines)
  {
    const std::string text = without_tabs_and_comment(lines.untrimmed_line());
    const bool is_free = text.find(',') != std::string::npos;
    const std::string_view head =
        trimmed(std::string_view(text).substr(0, is_free ? text.find(',') : small_width));
    if (!head.empty() && head.front() != '+' && head.front() != '*')
    {
      finish_card();
      card = {std::string(trimmed(head, "* \r")), {}, lines.location()};
    }

    // A line has these many fields of data, and then one that names its continuation.
    const std::size_t count = head.find('*') == std::string_view::npos ? 8 : 4;
    const std::size_t before = card.fields.size();
    if (is_free)
    {
      const Fields fields = comma_separated(text);
      card.fields.insert(card.fields.end(), fields.begin() + 1, fields.end());
      if (fields.size() <= count + 2)
        card.fields.resize(before + count);
      return;
    }
    const std::size_t width = 8 * small_width / count;
    for (std::size_t field = 0; field < count; ++field)
      card.fields.emplace_back(trimmed(std::string_view(text).substr(
          std::min(small_width + field * width, text.size()), width)));
  }

  void finish_card()
  {
    if (!card.name.empty())
      take(card);
  }

  std::function<void(const Card &)> take;
  Card card;
  bool has_ended = false;
};
} // namespace residua::readers::nastran
