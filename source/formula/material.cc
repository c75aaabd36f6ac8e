#include "formula/material.h"

#include "base/text.h"

#include "formula/lexer.h"

#include <functional>

namespace residua
{
double material_tag(const std::string_view name)
{
  constexpr unsigned bits_of_a_double = 52;
  return static_cast<double>(std::hash<std::string_view>()(name) %
                             (std::size_t{1} << bits_of_a_double));
}

std::vector<std::string> materials_named_in(const std::string &text)
{
  std::vector<std::string> names;
  const std::string plain = with_plain_dashes(text);
  for (formula::Lexer lexer(plain); lexer.peek().kind != formula::Token::Kind::end;)
    if (lexer.take().text == "material" && lexer.accept("("))
      names.emplace_back(lexer.take().unquoted());
  return names;
}
} // namespace residua
