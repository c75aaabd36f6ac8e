#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace residua
{
/// What a formula can depend on.
enum class Variable
{
  x,
  y,
  z,
  t,
  nx,
  ny,
  nz,
  material_id,
  material_tag, ///< A number that stands for the material's name.
  state         ///< The first of the state's variables; see state_variable().
};

/// x, y or z.
constexpr Variable coordinate(const int direction)
{
  return static_cast<Variable>(direction);
}

/// The variable that `FormulaRules::state_names[row]` names.
constexpr Variable state_variable(const unsigned row)
{
  return static_cast<Variable>(static_cast<unsigned>(Variable::state) + row);
}

/// The points at which to evaluate. Entry d of point i is at [d * count + i].
struct FormulaArguments
{
  std::size_t count = 0;
  const double *x = nullptr;
  double time = 0.;
  const double *normal = nullptr; ///< Only read by formulas in nx, ny or nz.
  /// The id, then the tag; only read by formulas that tell materials apart.
  const double *material = nullptr;
  const double *state = nullptr; ///< A row for each state variable.
};

/// A list of compiled scalar expressions. Immutable, and cheap to copy.
class Formula
{
public:
  struct Program;

  /// The empty list.
  Formula() = default;
  explicit Formula(std::shared_ptr<const Program> program);

  /// Compiles a plugin's own text, in which `state_names` are variables. Throws InputError.
  static Formula parse(const std::string &text, const std::vector<std::string> &state_names = {});

  static Formula constant(double value);
  static Formula variable(Variable variable);

  /// One list of all the parts' components, which then share their common subexpressions.
  static Formula join(const std::vector<Formula> &parts);

  unsigned size() const;
  /// Any of the state's variables stands for all of them.
  bool depends_on(Variable variable) const;
  /// On that one of the state's variables.
  bool depends_on_row(unsigned row) const;
  /// One more than the last of them that it uses.
  unsigned state_rows() const;

  /// On x, y, z or the material.
  bool depends_on_place() const;
  bool depends_on_normal() const;
  bool is_constant() const;

  /// Whether it is plainly of the form a + b . state, where a and b do not depend on the state.
  bool is_affine_in_state() const;

  /// Whether every component is the constant 0.
  bool is_zero() const;

  /// One of the components.
  Formula operator[](unsigned component) const;

  /// This formula with the components of `state` in place of the state's variables.
  Formula of(const Formula &state) const;

  /// Arithmetic by components. A formula of one component pairs with each of the other's.
  Formula operator+(const Formula &other) const;
  Formula operator-(const Formula &other) const;
  Formula operator*(const Formula &other) const;

  /// The exact partial derivative of each component.
  Formula derivative(Variable variable) const;

  /// The sum of the derivatives by the state's variables from `first_row` on, each times its
  /// component of `direction`.
  Formula derivative_along(const Formula &direction, unsigned first_row = 0) const;

  /// Writes component c at point i to values[c * arguments.count + i].
  void evaluate(const FormulaArguments &arguments, double *values) const;

  /// For the core; null for the empty list.
  const Program *compiled() const { return program.get(); }

private:
  std::shared_ptr<const Program> program;
};
} // namespace residua
