#pragma once

#include <string>
#include <vector>

namespace residua
{
/// The whole program: returns its exit status, and lets no exception out.
int run_program(const std::vector<std::string> &arguments);
} // namespace residua
