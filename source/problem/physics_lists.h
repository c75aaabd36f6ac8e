#pragma once

#include <residua/physics.h>

namespace residua
{
/// What does not fit among the names, sizes and formulas that an equation gives; empty if all does.
std::string fault_in_lists(const Physics &physics);

/// The same for the result of reference_values() or reference_values_near().
std::string fault_in_reference(const std::vector<double> &values, std::size_t components);
} // namespace residua
