#pragma once

#include <residua/formula.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <string_view>

namespace residua::formula
{
/// The member of FormulaArguments that holds a variable's values.
enum class Source
{
  position,
  time,
  normal,
  material,
  state
};

struct VariableInfo
{
  Variable variable;
  std::string_view name;
  Source source;
  int direction;
};

/// In the order of the enumeration.
constexpr std::array<VariableInfo, 9> variable_table = {
    {{Variable::x, "x", Source::position, 0},
     {Variable::y, "y", Source::position, 1},
     {Variable::z, "z", Source::position, 2},
     {Variable::t, "t", Source::time, 0},
     {Variable::nx, "nx", Source::normal, 0},
     {Variable::ny, "ny", Source::normal, 1},
     {Variable::nz, "nz", Source::normal, 2},
     {Variable::material_id, "material", Source::material, 0},
     {Variable::material_tag, "material(NAME)", Source::material, 1}}};

/// The state's variables share the last bit.
using VariableSet = std::bitset<variable_table.size() + 1>;

constexpr std::size_t index_of(const Variable variable)
{
  return std::min(static_cast<std::size_t>(variable), variable_table.size());
}

constexpr VariableInfo info_of(const Variable variable)
{
  if (variable < Variable::state)
    return variable_table[index_of(variable)];
  return {variable, "", Source::state,
          static_cast<int>(variable) - static_cast<int>(Variable::state)};
}
} // namespace residua::formula
