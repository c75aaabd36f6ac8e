#include "formula/lexer.h"

#include <residua/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace residua::formula
{
namespace
{
bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}
bool starts_name(const char c)
{
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/// Moves forward to the start of a UTF-8 character.
std::size_t character_start(const std::string_view text, std::size_t position)
{
  while (position < text.size() && (static_cast<unsigned char>(text[position]) & 0xC0U) == 0x80U)
    ++position;
  return std::min(position, text.size());
}

std::string excerpt(const std::string_view text, const std::size_t position)
{
  constexpr std::size_t reach = 40;
  const std::size_t first = position > reach ? character_start(text, position - reach) : 0;
  const std::size_t last = character_start(text, position + reach);
  return fmt::format("{}{}{}", first > 0 ? "..." : "", text.substr(first, last - first),
                     last < text.size() ? "..." : "");
}
} // namespace

Lexer::Lexer(const std::string_view text)
  : text(text)
  , current(scan(0))
{
}

Token Lexer::take()
{
  return std::exchange(current, scan(current.position + current.text.size()));
}

bool Lexer::accept(const std::string_view symbol)
{
  if (current.text != symbol)
    return false;
  take();
  return true;
}

void Lexer::fail(const Token &at, const std::string &cause, const std::string &advice) const
{
  const std::string place =
      at.kind == Token::Kind::end ? "the end" : fmt::format("column {}", at.position + 1);
  throw InputError(
      fmt::format("{} at {} of '{}'.{}", cause, place, excerpt(text, at.position), advice));
}

Token Lexer::scan(const std::size_t start) const
{
  const std::size_t position = std::min(text.find_first_not_of(" \t\r\n", start), text.size());
  const std::string_view rest = text.substr(position);
  if (rest.empty())
    return {Token::Kind::end, rest, position};

  if (starts_name(rest[0]))
  {
    std::size_t length = 1;
    while (length < rest.size() && (starts_name(rest[length]) || is_digit(rest[length])))
      ++length;
    return {Token::Kind::name, rest.substr(0, length), position};
  }

  if (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1])))
  {
    double value = 0.;
    auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
    if (const std::size_t mark = end - rest.data();
        mark < rest.size() && (rest[mark] == 'd' || rest[mark] == 'D'))
    {
      // Fortran's exponent.
      std::string usual(rest.substr(0, mark + 8));
      usual[mark] = 'e';
      const auto found = std::from_chars(usual.data(), usual.data() + usual.size(), value);
      end = rest.data() + (found.ptr - usual.data());
      error = found.ec;
    }
    const Token number{Token::Kind::number, rest.substr(0, end - rest.data()), position, value};
    if (error != std::errc())
      fail(number, "a number beyond the range of double precision");
    return number;
  }

  if (const std::size_t closing = rest.find('"', 1);
      rest[0] == '"' && closing != std::string_view::npos)
    return {Token::Kind::quoted, rest.substr(0, closing + 1), position};

  constexpr std::array<std::string_view, 7> pairs = {"**", "<=", ">=", "==", "!=", "&&", "||"};
  const bool is_pair = std::find(pairs.begin(), pairs.end(), rest.substr(0, 2)) != pairs.end();
  return {Token::Kind::symbol, rest.substr(0, is_pair ? 2 : character_start(rest, 1)), position};
}
} // namespace residua::formula
