#include "formula/compiler.h"

#include "formula/parser.h"
#include "formula/program.h"

#include <cmath>

namespace residua
{
Definitions::Definitions()
{
  for (const char *const name : {"pi", "Pi", "_pi"})
    names[name] = graph.constant(M_PI);
  names["_e"] = graph.constant(M_E);
}

void Definitions::define(const std::string &definition, const int dimension)
{
  // The normal is allowed here, and checked where the name is used.
  formula::Parser parser(definition, {dimension, true}, graph, names);
  const std::string name = parser.new_name();
  try
  {
    const formula::NodeId value = parser.single_formula();
    names[name] = value;
  }
  catch (const InputError &)
  {
    names[name] = graph.constant(1.);
    throw;
  }
}

Formula compile_formula(const std::string &text, const FormulaScope &scope,
                        const Definitions &definitions)
{
  formula::Graph graph = definitions.graph;
  const auto components = formula::Parser(text, scope, graph, definitions.names).components();
  return Formula(std::make_shared<const Formula::Program>(graph, components));
}
} // namespace residua
