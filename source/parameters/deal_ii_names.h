#pragma once

#include <string>

/// In its JSON and XML forms, deal.II writes `End_20time` for `End time`.
namespace residua
{
std::string mangled(const std::string &name);

/// Other underscores are the user's own.
std::string demangled(const std::string &name);
} // namespace residua
