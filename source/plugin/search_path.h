#pragma once

#include <residua/plugin.h>

#include <filesystem>
#include <vector>

namespace residua
{
/// The build folder or the installation's prefix, wherever that now lies. It holds include/,
/// lib/cmake/Residua/ and share/residua/.
std::filesystem::path installation_prefix();

/// The folders of RESIDUA_PLUGIN_PATH.
std::vector<std::filesystem::path> user_plugin_folders();

/// The folders that may hold libraries of a kind: KIND in the built-in plugins' folder, and then
/// each of the user's with its KIND.
std::vector<std::filesystem::path> plugin_folders(PluginKind kind);

/// The libraries in those folders, in the same order on every rank.
std::vector<std::filesystem::path> plugin_libraries(PluginKind kind);
} // namespace residua
