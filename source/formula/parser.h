#pragma once

#include "formula/compiler.h"
#include "formula/functions.h"
#include "formula/lexer.h"

namespace residua::formula
{
/// Reads muParser's syntax into a graph, by recursive descent. Throws InputError.
class Parser
{
public:
  Parser(std::string_view text, FormulaScope scope, Graph &graph,
         const std::map<std::string, NodeId> &definitions, const NamedTables &tables);

  /// The rest of the text, as formulas separated by `;`.
  std::vector<NodeId> components();

  /// The rest of the text, as one formula.
  NodeId single_formula();

  /// The `name =` that opens a definition.
  std::string new_name();

  /// Whether that is what made it throw.
  bool met_unknown_name() const { return has_unknown_name; }

private:
  NodeId component();
  NodeId conditional();
  NodeId binary(int least_precedence);
  NodeId signed_power();
  NodeId primary();
  NodeId call(const Token &name);
  Function function_named(const Token &name) const;
  NodeId material_test();
  NodeId named_value(const Token &name);

  /// Why the variable does not exist in this scope, if it does not.
  std::optional<std::string> why_absent(const VariableInfo &variable) const;

  void expect(std::string_view symbol);
  [[noreturn]] void fail_after_operand() const;
  NodeId nested(NodeId (Parser::*rule)());

  Lexer lexer;
  FormulaScope scope;
  Graph &graph;
  const std::map<std::string, NodeId> &definitions;
  const NamedTables &tables;
  unsigned depth = 0;
  bool has_unknown_name = false;
};
} // namespace residua::formula
