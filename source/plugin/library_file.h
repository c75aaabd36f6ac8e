#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace residua
{
/// The libraries that a shared library links to; none for another kind of file. Throws InputError
/// for one that is cut off, which would crash the system's loader.
std::vector<std::string> needed_libraries(const std::filesystem::path &path);
} // namespace residua
