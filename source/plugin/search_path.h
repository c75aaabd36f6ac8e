#pragma once

#include <residua/plugin.h>

#include <filesystem>
#include <vector>

namespace residua
{
/// The folders that may hold libraries of a kind: KIND in the built-in plugins' folder, and then in
/// each folder of RESIDUA_PLUGIN_PATH.
std::vector<std::filesystem::path> plugin_folders(PluginKind kind);

/// The libraries in those folders, in the same order on every rank.
std::vector<std::filesystem::path> plugin_libraries(PluginKind kind);
} // namespace residua
