#pragma once

#include "part.h"

namespace residua::cad
{
bool is_cad_file(const std::string &path);

/// The symbols of the units that a part can be converted to.
std::vector<std::string> unit_symbols();

/// With lengths in the unit of the `wanted` symbol, or else in the file's own. Throws InputError.
Part read_part(const std::string &path, const std::optional<std::string> &wanted);
} // namespace residua::cad
