#include "formula/compiler.h"

#include "base/text.h"
#include "formula/functions.h"
#include "formula/parser.h"
#include "formula/program.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace residua
{
namespace
{
std::set<std::string> names_in(const std::string &text)
{
  std::set<std::string> found;
  for (formula::Lexer lexer(text); lexer.peek().kind != formula::Token::Kind::end;)
    if (const formula::Token token = lexer.take(); token.kind == formula::Token::Kind::name)
      found.emplace(token.text);
  return found;
}

template <typename Names>
bool has_any(const std::set<std::string> &used, const Names &names)
{
  return std::any_of(used.begin(), used.end(),
                     [&](const std::string &name) { return names.count(name) > 0; });
}
} // namespace

Definitions::Definitions()
{
  for (const char *const name : {"pi", "Pi", "_pi"})
    names[name] = graph.constant(M_PI);
  names["_e"] = graph.constant(M_E);
}

void Definitions::define(const std::string &definition, const int dimension)
{
  const std::string text = with_plain_dashes(definition);
  // The normal is allowed here, and checked where the name is used.
  formula::Parser parser(text, {dimension, true}, graph, names, named_tables);
  const std::string name = parser.new_name();
  try
  {
    const formula::NodeId value = parser.single_formula();
    names[name] = value;
    if (const std::set<std::string> used = names_in(text);
        std::any_of(waiting.begin(), waiting.end(),
                    [&](const Waiting &other) { return used.count(other.name) > 0; }))
      waiting.push_back({name, text, ""});
  }
  catch (const InputError &error)
  {
    names[name] = graph.constant(1.);
    if (!parser.met_unknown_name())
      throw;
    waiting.push_back({name, text, error.what()});
  }
}

void Definitions::define_table(const std::string &name,
                               const std::function<std::shared_ptr<const formula::Table>()> &read)
{
  if (names_in(name).count(name) == 0)
    throw InputError("'" + abridged(name) +
                     "' is no name. A name has letters, digits and '_', and starts with no digit.");
  if (formula::functions().count(name) != 0 || name == "material")
    throw InputError("'" + name + "' is the name of a built-in function.");
  const auto [entry, is_new] = named_tables.try_emplace(name);
  if (!is_new)
    throw InputError("'" + name + "' is already a table.");
  entry->second = read();
}

void Definitions::resolve(const std::string &text, const FormulaScope &scope, formula::Graph &into,
                          Names &known) const
{
  std::set<std::string> unresolved;
  for (const Waiting &definition : waiting)
    known.erase(definition.name);
  for (Waiting &definition : waiting)
  {
    formula::NodeId value = formula::no_node;
    try
    {
      formula::Parser parser(definition.text, {scope.dimension, true, scope.state_names}, into,
                             known, named_tables);
      parser.new_name();
      if (!scope.state_names.empty() && !has_any(names_in(definition.text), unresolved))
        value = parser.single_formula();
    }
    catch (const InputError &error)
    {
      if (!definition.has_found_scope)
        definition.fault = error.what();
    }
    if (value == formula::no_node)
      unresolved.insert(definition.name);
    else
      definition.has_found_scope = true;
    known[definition.name] = value != formula::no_node ? value : into.constant(1.);
  }
  if (unresolved.empty())
    return;
  const std::set<std::string> used = names_in(text);
  for (Waiting &definition : waiting)
    if (unresolved.count(definition.name) > 0 && used.count(definition.name) > 0)
      definition.is_used_elsewhere = true;
}

bool Definitions::has(const std::string &name) const
{
  return names.count(name) > 0 || std::any_of(waiting.begin(), waiting.end(),
                                              [&](const Waiting &one) { return one.name == name; });
}

std::vector<std::string> Definitions::late_faults() const
{
  std::vector<std::string> faults;
  for (const Waiting &definition : waiting)
    if (!definition.has_found_scope && !definition.fault.empty())
      faults.push_back(definition.fault);
    else if (definition.has_found_scope && definition.is_used_elsewhere)
      faults.push_back("'" + definition.name +
                       "' depends on the solution, so only fluxes and sources can use it.");
  return faults;
}

Formula compile_formula(const std::string &text, const FormulaScope &scope,
                        const Definitions &definitions)
{
  if (text.size() > Definitions::longest_text)
    throw InputError("a formula can have at most 200,000 characters.");
  const std::string plain = with_plain_dashes(text);
  formula::Graph graph = definitions.graph;
  Definitions::Names names = definitions.names;
  definitions.resolve(plain, scope, graph, names);
  const auto components =
      formula::Parser(plain, scope, graph, names, definitions.tables()).components();
  return Formula(std::make_shared<const Formula::Program>(graph, components));
}
} // namespace residua
