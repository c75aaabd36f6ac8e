#pragma once

#include "formula/graph.h"

#include <residua/errors.h>
#include <residua/formula.h>

#include <functional>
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

/// By name. One that could not be read is null.
using NamedTables = std::map<std::string, std::shared_ptr<const formula::Table>>;

/// Named constants, sub-formulas and tables. At first it holds only pi.
class Definitions
{
public:
  /// Of one formula, and of all definitions together. A definition is compiled once however often
  /// it is used, so this also bounds the size of what they expand to.
  static constexpr std::size_t longest_text = 200'000;

  Definitions();

  /// Adds `name = formula`, which may use earlier names. Throws InputError for a faulty formula,
  /// but then lets the name stand for 1, so that its uses are not reported too. A formula with an
  /// unknown name waits for a scope whose state has that name.
  void define(const std::string &definition, int dimension);

  bool has(const std::string &name) const;

  /// Adds a function whose table is `read()`. Throws InputError for a faulty name or table, but in
  /// the latter case lets all calls give 1.
  void define_table(const std::string &name,
                    const std::function<std::shared_ptr<const formula::Table>()> &read);
  const NamedTables &tables() const { return named_tables; }

  /// Of those that have waited: once all formulas are compiled, why each is faulty or misused.
  std::vector<std::string> late_faults() const;

private:
  friend Formula compile_formula(const std::string &, const FormulaScope &, const Definitions &);
  using Names = std::map<std::string, formula::NodeId>;

  struct Waiting
  {
    std::string name;
    std::string text;
    /// Empty if it waits only for another definition.
    std::string fault;
    bool has_found_scope = false;
    bool is_used_elsewhere = false;
  };

  /// Adds the waiting definitions that fit the scope, and notes those in `text` that do not.
  void resolve(const std::string &text, const FormulaScope &scope, formula::Graph &into,
               Names &known) const;

  formula::Graph graph;
  Names names;
  NamedTables named_tables;
  mutable std::vector<Waiting> waiting;
};

/// Compiles formulas separated by `;`. Throws InputError with the cause and the place in the text.
Formula compile_formula(const std::string &text, const FormulaScope &scope = {},
                        const Definitions &definitions = {});
} // namespace residua
