#pragma once

#include <residua/formula.h>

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
  material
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

using VariableSet = std::bitset<variable_table.size()>;

constexpr std::size_t index_of(const Variable variable)
{
  return static_cast<std::size_t>(variable);
}
} // namespace residua::formula
