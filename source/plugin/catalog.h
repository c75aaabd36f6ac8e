#pragma once

#include <residua/plugin.h>

#include <filesystem>
#include <map>
#include <string>

namespace residua
{
struct CatalogEntry
{
  std::string description;
  PluginFactory factory;
  std::string library;
};

/// The plugins of the libraries opened so far, and those that the program itself registers.
const std::map<std::string, CatalogEntry> &catalog(PluginKind kind);

/// Opens a library for good, and adds its plugins to the catalog. Throws InputError, and adds none,
/// if it does not open, has no plugin, or takes a name twice.
void open_plugin_library(const std::filesystem::path &path);
} // namespace residua
