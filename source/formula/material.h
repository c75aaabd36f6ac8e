#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace residua
{
/// The value of Variable::material_tag in the material of that name.
double material_tag(std::string_view name);

/// The names and ids in the calls `material(...)` of a valid formula.
std::vector<std::string> materials_named_in(const std::string &text);
} // namespace residua
