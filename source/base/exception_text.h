#pragma once

#include <string>

namespace residua
{
/// What the exception that is being handled says, whatever its type.
std::string current_exception_text();
} // namespace residua
