#include "parameters/values.h"

#include "base/text.h"
#include "formula/lexer.h"
#include "parameters/encoding.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace residua::values
{
namespace
{
bool is_digit_at(const std::string &text, const std::size_t i)
{
  return i < text.size() && text[i] >= '0' && text[i] <= '9';
}

std::string comma_advice(const std::string &text)
{
  for (std::size_t i = 1; i < text.size(); ++i)
    if (text[i] == ',' && is_digit_at(text, i - 1) && is_digit_at(text, i + 1))
      return " A comma separates numbers; the decimal mark is '.'.";
  return "";
}

[[noreturn]] void refuse(const std::string &text, const std::string &expected)
{
  throw InputError(
      text.empty()
          ? fmt::format("expected {}, but the value is empty.", expected)
          : fmt::format("expected {}, but found '{}'.{}", expected, abridged(text),
                        expected.find("direction") != std::string::npos ? comma_advice(text) : ""));
}

std::vector<double> numbers(const std::string &text, const CaseState &state)
{
  // In 0,05 the comma can hardly separate two numbers.
  for (std::size_t i = text.find(",0"); i != std::string::npos; i = text.find(",0", i + 1))
    if (is_digit_at(text, i - 1) && is_digit_at(text, i + 2))
      refuse(text, "numbers with '.' as the decimal mark, and not a comma");
  std::vector<double> result;
  for (const std::string &piece : split_outside_parentheses(text, ','))
    result.push_back(number(piece, state));
  return result;
}

/// Suggests a file beside the missing one, if its name is near.
std::string suggest_neighbor(const std::filesystem::path &path)
{
  std::vector<std::string> neighbors;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path.parent_path(), error), end;
       !error && entry != end; entry.increment(error))
    neighbors.push_back(entry->path().filename());
  std::sort(neighbors.begin(), neighbors.end());
  const std::string name = path.filename();
  return nearest_name(name, neighbors) ? suggestion(name, neighbors) : "";
}
} // namespace

double number(const std::string &text, const CaseState &state)
{
  if (text.empty())
    refuse(text, "a number");
  if (split_outside_parentheses(text, ',').size() > 1)
    refuse(text, "one number, with '.' as the decimal mark");
  const Formula value = compile_formula(text, {state.dimension, false}, state.definitions);
  if (value.size() != 1)
    refuse(text, "one number");
  if (!value.is_constant())
    refuse(text, "a number that depends on neither position nor time");
  double result = 0.;
  value.evaluate({1}, &result);
  return result;
}

double positive(const std::string &text, const CaseState &state)
{
  const double result = number(text, state);
  if (result <= 0.)
    refuse(text, "a positive number");
  return result;
}

int integer(const std::string &text, const int least, const int most, const CaseState &state)
{
  const double value = number(text, state);
  const double whole = std::round(value);
  // A formula such as 0.3/0.1 misses its whole number by round-off.
  if (std::abs(value - whole) > 1e-14 * std::abs(whole) || whole < least || whole > most)
    refuse(text, describe_integer(least, most));
  return static_cast<int>(whole);
}

std::vector<double> per_direction(const std::string &text, const CaseState &state)
{
  std::vector<double> result = numbers(text, state);
  const auto dimension = static_cast<std::size_t>(state.dimension);
  if (result.size() == 1)
    result.resize(dimension, double{result.front()});
  if (result.size() != dimension)
    refuse(text, fmt::format("one number, or one per direction (Dimension = {})", dimension));
  return result;
}

std::vector<std::vector<double>> points(const std::string &text, const CaseState &state)
{
  std::vector<std::vector<double>> result;
  for (const std::string &point : split(text, ';'))
  {
    if (point.empty())
      continue;
    result.push_back(numbers(point, state));
    if (result.back().size() != static_cast<std::size_t>(state.dimension))
      refuse(point, fmt::format("one coordinate per direction (Dimension = {}), with ';' between "
                                "points",
                                state.dimension));
  }
  return result;
}

std::vector<std::string> names(const std::string &text)
{
  std::vector<std::string> result;
  for (const std::string &name : split(text, ','))
    if (!name.empty())
      result.push_back(collapse_blanks(unquoted(name)));
  return result;
}

std::string choice(const std::string &text, const std::vector<std::string> &words)
{
  if (const std::optional<std::string> word = spelled_as(text, words))
    return *word;
  throw InputError(fmt::format("unknown value '{}'.{}", abridged(text), suggestion(text, words)));
}

Formula formula(const std::string &text, const FormulaRules &rules, const CaseState &state)
{
  if (text.empty())
    refuse(text, describe_formula(rules));
  Formula result = compile_formula(text, {state.dimension, rules.on_boundary, rules.state_names},
                                   state.definitions);
  if (!rules.sizes.empty() &&
      std::find(rules.sizes.begin(), rules.sizes.end(), result.size()) == rules.sizes.end())
    throw InputError(fmt::format("expected {}, but '{}' has {}.", describe_formula(rules),
                                 abridged(text), result.size()));
  return result;
}

Formula solution_formula(const std::string &text, const bool on_boundary, const CaseState &state)
{
  const std::vector<std::string> &names = state.solution_names;
  const Formula typed = formula(text, {{1}, on_boundary, names}, state);
  const std::string plain = with_plain_dashes(text);
  for (formula::Lexer lexer(plain); lexer.peek().kind != formula::Token::Kind::end;)
    if (const std::string name(lexer.take().text);
        state.definitions.has(name) && std::count(names.begin(), names.end(), name) > 0)
      throw InputError(fmt::format(
          "'{}' is both a part of the solution and one of the Definitions. Rename the latter.",
          name));
  return typed.of(state.solution_values);
}

std::string file(const std::string &text, const std::vector<std::filesystem::path> &folders)
{
  std::error_code error;
  for (const std::filesystem::path &folder : folders)
  {
    const std::filesystem::path path = folder / text;
    if (std::filesystem::is_directory(path, error))
      throw InputError(fmt::format("'{}' is a folder, not a file.", path.string()));
    // A link keeps its own name, since the name tells the file's format.
    if (std::filesystem::exists(path, error))
      return std::filesystem::canonical(path.parent_path()) / path.filename();
  }
  const std::filesystem::path missing = (folders.front() / text).lexically_normal();
  std::string places;
  for (const std::filesystem::path &folder : folders)
    if (const std::filesystem::path other = (folder / text).lexically_normal(); other != missing)
      places += fmt::format(" Nor does '{}'.", other.string());
  throw InputError(fmt::format("the file '{}' does not exist.{}{}", missing.string(), places,
                               suggest_neighbor(missing)));
}

bool flag(const std::string &text)
{
  if (spelled_as(text, {"yes", "on", "no", "off"}))
    return spelled_as(text, {"yes", "on"}).has_value();
  return choice(text, {"true", "false"}) == "true";
}

std::string describe_choice(const std::vector<std::string> &words)
{
  return fmt::format("one of {}", fmt::join(words, ", "));
}

std::string describe_integer(const int least, const int most)
{
  if (most == std::numeric_limits<int>::max())
    return fmt::format("a whole number from {} up", least);
  return fmt::format("a whole number from {} to {}", least, most);
}

std::string describe_formula(const FormulaRules &rules)
{
  const std::set<unsigned> sizes(rules.sizes.begin(), rules.sizes.end());
  if (sizes == std::set<unsigned>{1})
    return "one formula";
  std::string counts;
  for (const unsigned size : sizes)
  {
    if (!counts.empty())
      counts += size == *sizes.rbegin() ? " or " : ", ";
    counts += std::to_string(size);
  }
  return trim(counts + " formulas separated by ';'");
}
} // namespace residua::values
