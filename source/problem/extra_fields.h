#pragma once

#include <residua/physics.h>

namespace residua
{
/// The key `Extra fields`, after the quantities have been read.
std::vector<OutputField> read_extra_fields(Parameters output, const Physics &physics);
} // namespace residua
