#include "parameters/written_number.h"

#include "base/text.h"
#include "parameters/encoding.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace residua
{
namespace
{
/// Differences of such numbers are still finite.
constexpr double largest = 1e300;

/// Moves the digits at the start of `text` to `plain`, and counts them.
std::size_t take_digits(std::string_view &text, std::string &plain)
{
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9')
    ++count;
  plain += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

bool take_one_of(std::string_view &text, const std::string_view characters)
{
  const bool is_there = !text.empty() && characters.find(text[0]) != std::string_view::npos;
  text.remove_prefix(is_there ? 1 : 0);
  return is_there;
}

std::optional<double> ascii_number(std::string_view text, const DecimalMark mark)
{
  std::string plain;
  if (take_one_of(text, "-"))
    plain = "-";
  else
    take_one_of(text, "+");
  const bool starts_with_zero = !text.empty() && text[0] == '0';
  if (const std::size_t leading = take_digits(text, plain);
      leading >= 1 && leading <= 3 && !starts_with_zero)
    while (take_one_of(text, mark == DecimalMark::point ? ", '" : ". '"))
      if (take_digits(text, plain) != 3)
        return std::nullopt;
  if (take_one_of(text, mark == DecimalMark::point ? "." : ","))
  {
    plain += '.';
    if (take_digits(text, plain) == 0 && mark == DecimalMark::comma)
      return std::nullopt;
  }
  if (take_one_of(text, "eEdD"))
    plain += 'e';
  else if (!text.empty())
    return std::nullopt;
  plain += text;

  double value = 0.;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc() || end != plain.data() + plain.size() || std::abs(value) > largest)
    return std::nullopt;
  // Without the sign of a zero, which would tell equal tables apart.
  return value + 0.;
}
} // namespace

std::optional<double> written_number(const std::string_view text, const DecimalMark mark)
{
  if (std::all_of(text.begin(), text.end(), [](const char c) { return c >= ' ' && c <= '~'; }))
    return ascii_number(text, mark);
  return ascii_number(
      boost::replace_all_copy(trim(with_plain_dashes(with_plain_blanks(text))), "\u2019", "'"),
      mark);
}

bool is_written_number(const std::string_view text)
{
  return written_number(text, DecimalMark::point) || written_number(text, DecimalMark::comma);
}
} // namespace residua
