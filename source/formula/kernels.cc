#include "formula/kernels.h"

#include <limits>
#include <type_traits>

namespace residua::formula
{
namespace
{
double truth(const bool condition)
{
  return condition ? 1. : 0.;
}

simd::Lanes truth(const decltype(simd::Lanes{} < simd::Lanes{}) condition)
{
  return condition ? simd::broadcast(1.) : simd::Lanes{};
}

template <typename Value>
Value chain(const Value a, const Value b)
{
  // Not exactly 0: the slope of exp(k*x) overflows just before 1/exp(k*x) vanishes.
  constexpr double vanishing = 1e-200;
  const Value finite_a = simd::abs(a) <= std::numeric_limits<double>::max() ? a : Value{};
  return (simd::abs(b) < vanishing ? finite_a : a) * b;
}

/// Hands `use` the operation as a function of numbers or of packs.
template <typename Use>
void with_function(const Operation operation, const Use &use)
{
  switch (operation)
  {
  case Operation::constant:
  case Operation::variable:
  case Operation::external:
  case Operation::table:
  case Operation::look_up:
    return;
  case Operation::first_argument:
    return use([](auto /*table*/, auto b) { return b; });
  case Operation::negate:
    return use([](auto a) { return -a; });
  case Operation::add:
    return use([](auto a, auto b) { return a + b; });
  case Operation::subtract:
    return use([](auto a, auto b) { return a - b; });
  case Operation::multiply:
    return use([](auto a, auto b) { return a * b; });
  case Operation::divide:
    return use([](auto a, auto b) { return a / b; });
  case Operation::power:
    return use([](auto a, auto b) { return simd::pow(a, b); });
  case Operation::chain:
    return use([](auto a, auto b) { return chain(a, b); });
  case Operation::less:
    return use([](auto a, auto b) { return truth(a < b); });
  case Operation::less_or_equal:
    return use([](auto a, auto b) { return truth(a <= b); });
  case Operation::equal:
    return use([](auto a, auto b) { return truth(a == b); });
  case Operation::not_equal:
    return use([](auto a, auto b) { return truth(a != b); });
  case Operation::logical_and:
    return use([](auto a, auto b) { return truth(a != 0.) * truth(b != 0.); });
  case Operation::logical_or:
    return use([](auto a, auto b) { return truth(simd::abs(a) + simd::abs(b) != 0.); });
  case Operation::select:
    return use([](auto a, auto b, auto c) { return a != 0. ? b : c; });
  case Operation::min:
    return use([](auto a, auto b) { return b < a ? b : a; });
  case Operation::max:
    return use([](auto a, auto b) { return a < b ? b : a; });
  case Operation::sign:
    return use([](auto a) { return truth(a > 0.) - truth(a < 0.); });
  case Operation::atan2:
    return use([](auto a, auto b) { return simd::atan2(a, b); });
  case Operation::abs:
    return use([](auto a) { return simd::abs(a); });
  case Operation::floor:
    return use([](auto a) { return simd::floor(a); });
  case Operation::ceil:
    return use([](auto a) { return simd::ceil(a); });
  case Operation::round:
    return use([](auto a) { return simd::round(a); });
  case Operation::sqrt:
    return use([](auto a) { return simd::sqrt(a); });
  case Operation::exp:
    return use([](auto a) { return simd::exp(a); });
  case Operation::log:
    return use([](auto a) { return simd::log(a); });
  case Operation::log2:
    return use([](auto a) { return simd::log2(a); });
  case Operation::log10:
    return use([](auto a) { return simd::log10(a); });
  case Operation::sin:
    return use([](auto a) { return simd::sin(a); });
  case Operation::cos:
    return use([](auto a) { return simd::cos(a); });
  case Operation::tan:
    return use([](auto a) { return simd::tan(a); });
  case Operation::asin:
    return use([](auto a) { return simd::asin(a); });
  case Operation::acos:
    return use([](auto a) { return simd::acos(a); });
  case Operation::atan:
    return use([](auto a) { return simd::atan(a); });
  case Operation::sinh:
    return use([](auto a) { return simd::sinh(a); });
  case Operation::cosh:
    return use([](auto a) { return simd::cosh(a); });
  case Operation::tanh:
    return use([](auto a) { return simd::tanh(a); });
  case Operation::asinh:
    return use([](auto a) { return simd::asinh(a); });
  case Operation::acosh:
    return use([](auto a) { return simd::acosh(a); });
  case Operation::atanh:
    return use([](auto a) { return simd::atanh(a); });
  case Operation::erf:
    return use([](auto a) { return simd::erf(a); });
  case Operation::erfc:
    return use([](auto a) { return simd::erfc(a); });
  }
}

/// Calls the function with as many operands as it takes.
template <typename Function, typename Value>
Value call(const Function &function, const Value &a, const Value &b, const Value &c)
{
  if constexpr (std::is_invocable_v<Function, Value>)
    return function(a);
  else if constexpr (std::is_invocable_v<Function, Value, Value>)
    return function(a, b);
  else
    return function(a, b, c);
}

simd::Lanes look_up(const Table &table, const simd::Lanes a, const simd::Lanes b,
                    const simd::Lanes c)
{
  simd::Lanes result = {};
  for (std::size_t lane = 0; lane < simd::width; ++lane)
    result[lane] = table({a[lane], b[lane], c[lane]});
  return result;
}
} // namespace

double compute(const Operation operation, const std::array<double, 3> &operands)
{
  double result = 0.;
  with_function(operation, [&](const auto &function)
                { result = call(function, operands[0], operands[1], operands[2]); });
  return result;
}

void execute(const Instruction &instruction, const std::size_t pack_count,
             simd::Lanes *const workspace)
{
  const auto run = [&](const auto &function)
  {
    const auto [a, b, c] = instruction.operands;
    simd::Lanes *const result = workspace + instruction.result.offset;
    const std::size_t count = pack_count;
    for (std::size_t i = 0; i < count; ++i)
      result[i] = call(function, workspace[a.offset + i * a.stride],
                       workspace[b.offset + i * b.stride], workspace[c.offset + i * c.stride]);
  };
  if (instruction.operation == Operation::look_up)
    run([&](auto a, auto b, auto c) { return look_up(*instruction.table, a, b, c); });
  else
    with_function(instruction.operation, run);
}
} // namespace residua::formula
