#pragma once

namespace residua::formula
{
/// What a node of a formula's graph computes from its operands a, b and c.
enum class Operation
{
  constant,
  variable,
  external,
  table,
  /// b, as the first argument of the table a. So a call with three arguments fits three operands.
  first_argument,

  negate,
  add,
  subtract,
  multiply,
  divide,
  power,
  /// a * b, but 0 where b vanishes and a is not finite. The chain rule's product: the slope of
  /// sqrt(max(x, 0)) at x < 0 is infinity times 0.
  chain,
  look_up, ///< In the table of the first_argument a.

  less,
  less_or_equal,
  equal,
  not_equal,
  logical_and,
  logical_or,
  select, ///< a != 0 ? b : c

  min,
  max,
  abs,
  sign,
  floor,
  ceil,
  round,

  sqrt,
  exp,
  log,
  log2,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  erfc
};

/// Whether the result is always 0 or 1.
constexpr bool is_condition(const Operation operation)
{
  return operation >= Operation::less && operation <= Operation::logical_or;
}
} // namespace residua::formula
