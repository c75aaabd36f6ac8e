#pragma once

#include <residua/plugin.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace residua
{
constexpr std::array<PluginKind, 11> plugin_kinds = {
    PluginKind::equation,        PluginKind::discretization, PluginKind::flux,
    PluginKind::shock_capturing, PluginKind::time_scheme,    PluginKind::adaptivity,
    PluginKind::indicator,       PluginKind::mesh_generator, PluginKind::mesh_reader,
    PluginKind::postprocessor,   PluginKind::quantity};

/// The kind's name on the command line and of its folder of libraries, such as `mesh-generator`.
std::string kind_name(PluginKind kind);

struct PluginInfo
{
  std::string name;
  std::string description;
};

/// All plugins of a kind, by name. Throws InputError if one of the kind's libraries is faulty.
std::vector<PluginInfo> list_plugins(PluginKind kind);

/// Declares the top-level key `Plugin libraries`, and opens them. Throws InputError if one is
/// faulty.
void load_plugin_libraries(Parameters &root);

/// Whether the plugin's library is linked to ours for deal.II. It may then mirror the mesh in a
/// triangulation, which has no boxes that are split in only some directions.
bool uses_deal_ii(const Plugin &plugin);

/// Builds a plugin, which reads its keys in `section`. An unknown name is a fault at `where`. It
/// is recorded if a near name or `stand_in` can serve meanwhile, and else thrown.
std::unique_ptr<Plugin> make_plugin(PluginKind kind, const std::string &name, Parameters &section,
                                    const Location &where, const std::string &stand_in = "");

template <typename Interface>
std::unique_ptr<Interface> make_plugin(const std::string &name, Parameters &section,
                                       const Location &where, const std::string &stand_in = "")
{
  std::unique_ptr<Plugin> plugin = make_plugin(Interface::kind, name, section, where, stand_in);
  if (dynamic_cast<Interface *>(plugin.get()) == nullptr)
    section.fail(where, "the plugin '" + name + "' does not implement the " +
                            kind_name(Interface::kind) + " interface.");
  return std::unique_ptr<Interface>(static_cast<Interface *>(plugin.release()));
}

/// Declares the key that names a plugin, and builds that plugin from the same section.
template <typename Interface>
std::unique_ptr<Interface> select_plugin(Parameters &section, const std::string &key,
                                         const std::string &fallback, const std::string &doc)
{
  const std::string name = section.text(key, fallback, doc);
  // Another equation would give other meanings to most of the file.
  return make_plugin<Interface>(name, section, section.location(key),
                                Interface::kind == PluginKind::equation ? "" : fallback);
}
} // namespace residua
