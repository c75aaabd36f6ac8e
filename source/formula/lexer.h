#pragma once

#include <string>
#include <string_view>

namespace residua::formula
{
struct Token
{
  enum class Kind
  {
    number,
    name,
    quoted,
    symbol,
    end
  };

  Kind kind = Kind::end;
  std::string_view text;
  std::size_t position = 0;
  double value = 0.; ///< Of a number.

  std::string_view unquoted() const
  {
    return kind == Kind::quoted ? text.substr(1, text.size() - 2) : text;
  }
};

/// Cuts a formula into tokens. The text must outlive the lexer and its tokens.
class Lexer
{
public:
  explicit Lexer(std::string_view text);

  const Token &peek() const { return current; }
  Token take();

  /// Takes the next token if it is `symbol`.
  bool accept(std::string_view symbol);

  /// Throws InputError: "CAUSE at column N of 'EXCERPT'.ADVICE"
  [[noreturn]] void fail(const Token &at, const std::string &cause,
                         const std::string &advice = "") const;

private:
  Token scan(std::size_t start) const;

  std::string_view text;
  Token current;
};
} // namespace residua::formula
