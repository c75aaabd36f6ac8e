#include "formula/parser.h"

#include "base/text.h"
#include "formula/material.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua::formula
{
namespace
{
constexpr unsigned max_depth = 200;

enum class OperandUse
{
  as_written,
  swapped,
  rounded
};

/// All of these group from the left.
struct BinaryOperator
{
  std::string_view symbol;
  int precedence;
  Operation operation;
  OperandUse use = OperandUse::as_written;
};

constexpr std::array<BinaryOperator, 14> binary_operators = {{
    {"||", 1, Operation::logical_or},
    {"|", 1, Operation::logical_or, OperandUse::rounded},
    {"&&", 2, Operation::logical_and},
    {"&", 2, Operation::logical_and, OperandUse::rounded},
    {"<", 3, Operation::less},
    {"<=", 3, Operation::less_or_equal},
    {">", 3, Operation::less, OperandUse::swapped},
    {">=", 3, Operation::less_or_equal, OperandUse::swapped},
    {"==", 3, Operation::equal},
    {"!=", 3, Operation::not_equal},
    {"+", 4, Operation::add},
    {"-", 4, Operation::subtract},
    {"*", 5, Operation::multiply},
    {"/", 5, Operation::divide},
}};

const BinaryOperator *find_operator(const std::string_view symbol)
{
  for (const BinaryOperator &candidate : binary_operators)
    if (candidate.symbol == symbol)
      return &candidate;
  return nullptr;
}

const VariableInfo *find_variable(const std::string_view name)
{
  for (const VariableInfo &candidate : variable_table)
    if (candidate.name == name)
      return &candidate;
  return nullptr;
}
} // namespace

Parser::Parser(const std::string_view text, FormulaScope scope, Graph &graph,
               const std::map<std::string, NodeId> &definitions, const NamedTables &tables)
  : lexer(text)
  , scope(std::move(scope))
  , graph(graph)
  , definitions(definitions)
  , tables(tables)
{
}

std::vector<NodeId> Parser::components()
{
  std::vector<NodeId> result = {component()};
  while (lexer.accept(";") && lexer.peek().kind != Token::Kind::end)
    result.push_back(component());
  if (lexer.peek().kind != Token::Kind::end)
    fail_after_operand();
  return result;
}

NodeId Parser::single_formula()
{
  const NodeId result = component();
  if (lexer.peek().kind != Token::Kind::end)
    fail_after_operand();
  return result;
}

std::string Parser::new_name()
{
  const Token token = lexer.take();
  std::string name(token.text);
  if (token.kind != Token::Kind::name || lexer.peek().text != "=")
    lexer.fail(token, "expected 'name = formula'");
  if (find_variable(name) != nullptr)
    lexer.fail(token, fmt::format("the variable '{}' cannot be defined", name));
  if (definitions.count(name) != 0)
    lexer.fail(token, fmt::format("'{}' is already defined", name));
  lexer.take();
  return name;
}

NodeId Parser::component()
{
  const Token first = lexer.peek();
  const NodeId result = conditional();
  if (!std::isfinite(graph.constant_value(result).value_or(0.)))
    lexer.fail(first, "a value that is not a finite number");
  return result;
}

NodeId Parser::conditional()
{
  const NodeId condition = binary(1);
  if (!lexer.accept("?"))
    return condition;
  const NodeId if_true = nested(&Parser::conditional);
  expect(":");
  return graph.apply(Operation::select, condition, if_true, nested(&Parser::conditional));
}

NodeId Parser::binary(const int least_precedence)
{
  NodeId left = signed_power();
  for (const BinaryOperator *next = find_operator(lexer.peek().text);
       next != nullptr && next->precedence >= least_precedence;
       next = find_operator(lexer.peek().text))
  {
    lexer.take();
    NodeId right = binary(next->precedence + 1);
    if (next->use == OperandUse::swapped)
      std::swap(left, right);
    if (next->use == OperandUse::rounded)
    {
      left = rounds_to_nonzero(graph, left);
      right = rounds_to_nonzero(graph, right);
    }
    left = graph.apply(next->operation, left, right);
  }
  return left;
}

// -2^2 is -(2^2), and 2^3^2 is 2^(3^2).
NodeId Parser::signed_power()
{
  if (lexer.accept("-"))
    return graph.apply(Operation::negate, nested(&Parser::signed_power));
  if (lexer.accept("+"))
    return nested(&Parser::signed_power);
  const NodeId base = primary();
  if (!lexer.accept("^") && !lexer.accept("**"))
    return base;
  return graph.apply(Operation::power, base, nested(&Parser::signed_power));
}

NodeId Parser::primary()
{
  const Token token = lexer.take();
  if (token.kind == Token::Kind::number)
    return graph.constant(token.value);
  if (token.kind == Token::Kind::name)
    return lexer.accept("(") ? call(token) : named_value(token);
  if (token.kind == Token::Kind::end)
    lexer.fail(token, "a value is missing");
  if (token.text != "(")
    lexer.fail(token, fmt::format("expected a value but found '{}'", token.text));
  const NodeId inner = nested(&Parser::conditional);
  expect(")");
  return inner;
}

NodeId Parser::call(const Token &name)
{
  const std::string word(name.text);
  if (word == "material")
    return material_test();
  const Function function = function_named(name);
  std::vector<NodeId> arguments = {nested(&Parser::conditional)};
  while (lexer.accept(","))
    arguments.push_back(nested(&Parser::conditional));
  expect(")");

  if (function.arity && *function.arity != arguments.size())
    lexer.fail(name, fmt::format("'{}' takes {} argument{}, not {},", word, *function.arity,
                                 *function.arity == 1 ? "" : "s", arguments.size()));
  return function.build(graph, arguments);
}

Function Parser::function_named(const Token &name) const
{
  const std::string word(name.text);
  if (const auto entry = functions().find(word); entry != functions().end())
    return entry->second;
  if (const auto entry = tables.find(word); entry != tables.end())
    return function_of(entry->second);
  if (find_variable(word) != nullptr || definitions.count(word) != 0)
    lexer.fail(name, fmt::format("'{}' is not a function", word), " Is a '*' missing?");
  std::vector<std::string> known;
  for (const auto &table : tables)
    known.push_back(table.first);
  for (const auto &function : functions())
    known.push_back(function.first);
  lexer.fail(name, fmt::format("unknown function '{}'", word), suggestion(word, known));
}

NodeId Parser::material_test()
{
  const Token token = lexer.take();
  if (token.kind == Token::Kind::symbol || token.kind == Token::Kind::end)
    lexer.fail(token, "expected the name or the id of a material");
  expect(")");
  const bool by_id = token.kind == Token::Kind::number;
  return graph.apply(Operation::equal,
                     graph.variable(by_id ? Variable::material_id : Variable::material_tag),
                     graph.constant(by_id ? token.value : material_tag(token.unquoted())));
}

NodeId Parser::named_value(const Token &name)
{
  const std::string word(name.text);
  if (const VariableInfo *const variable = find_variable(word))
  {
    if (const auto reason = why_absent(*variable))
      lexer.fail(name, fmt::format("'{}' cannot be used", word), *reason);
    return graph.variable(variable->variable);
  }

  if (const auto entry = definitions.find(word); entry != definitions.end())
  {
    for (const VariableInfo &variable : variable_table)
      if (graph[entry->second].dependencies[index_of(variable.variable)])
        if (const auto reason = why_absent(variable))
          lexer.fail(
              name, fmt::format("'{}', which depends on '{}', cannot be used", word, variable.name),
              *reason);
    return entry->second;
  }

  const std::vector<std::string> &state = scope.state_names;
  if (const auto row = std::find(state.begin(), state.end(), word); row != state.end())
    return graph.variable(state_variable(row - state.begin()));

  // In Definitions, a table's name may yet turn out to be a component's.
  has_unknown_name = functions().count(word) == 0;
  if (!has_unknown_name || tables.count(word) != 0)
    lexer.fail(name, fmt::format("the function '{}' needs parentheses", word));
  std::vector<std::string> known = state;
  for (const VariableInfo &variable : variable_table)
    if (!why_absent(variable) && variable.variable != Variable::material_tag)
      known.emplace_back(variable.name);
  // Other spellings of the built-in constants are accepted but not advertised.
  for (const auto &definition : definitions)
    if (definition.first[0] != '_' && definition.first != "Pi")
      known.push_back(definition.first);
  lexer.fail(name, fmt::format("unknown name '{}'", word), suggestion(word, known));
}

std::optional<std::string> Parser::why_absent(const VariableInfo &variable) const
{
  if (variable.source != Source::material && variable.direction >= scope.dimension)
    return fmt::format(" The case has Dimension = {}.", scope.dimension);
  if (variable.source == Source::normal && !scope.on_boundary)
    return " The normal exists only on a boundary.";
  return std::nullopt;
}

void Parser::expect(const std::string_view symbol)
{
  if (lexer.accept(symbol))
    return;
  if (lexer.peek().kind == Token::Kind::end || lexer.peek().text == ";" || symbol == ":")
    lexer.fail(lexer.peek(), fmt::format("'{}' is missing", symbol));
  fail_after_operand();
}

void Parser::fail_after_operand() const
{
  const Token &token = lexer.peek();
  std::string advice;
  if (token.kind != Token::Kind::symbol || token.text == "(")
    advice = " Is an operator such as '*' missing?";
  else if (token.text == ",")
    advice = " Formulas are separated by ';', and the decimal mark is '.'.";
  else if (token.text == "=")
    advice = " A comparison is written '=='.";
  lexer.fail(token, fmt::format("unexpected '{}'", token.text), advice);
}

NodeId Parser::nested(NodeId (Parser::*const rule)())
{
  if (++depth > max_depth)
    lexer.fail(lexer.peek(), fmt::format("more than {} levels of nesting", max_depth),
               " Name some parts in Definitions.");
  const NodeId result = (this->*rule)();
  --depth;
  return result;
}
} // namespace residua::formula
