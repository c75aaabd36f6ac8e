#pragma once

#include <residua/errors.h>
#include <residua/formula.h>

#include "formula/graph.h"

#include <map>
#include <string>

namespace residua
{
/// Where a formula is used, which decides the variables that exist.
struct FormulaScope
{
  int dimension = 3;
  bool on_boundary = false;
  std::vector<std::string> state_names = {};
};

/// Named constants and sub-formulas. At first it holds only pi.
class Definitions
{
public:
  Definitions();

  /// Adds `name = formula`, which may use earlier names. Throws InputError for a faulty formula,
  /// but then lets the name stand for 1, so that its uses are not reported too.
  void define(const std::string &definition, int dimension);

private:
  friend Formula compile_formula(const std::string &, const FormulaScope &, const Definitions &);

  formula::Graph graph;
  std::map<std::string, formula::NodeId> names;
};

/// Compiles formulas separated by `;`. Throws InputError with the cause and the place in the text.
Formula compile_formula(const std::string &text, const FormulaScope &scope = {},
                        const Definitions &definitions = {});
} // namespace residua
