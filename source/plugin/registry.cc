#include "plugin/registry.h"

#include "base/exception_text.h"
#include "base/text.h"
#include "parameters/parameter_file.h"
#include "plugin/catalog.h"
#include "plugin/search_path.h"

#include <dlfcn.h>
#include <fmt/format.h>

namespace residua
{
namespace
{
std::vector<std::string> known_names(const PluginKind kind)
{
  std::vector<std::string> names;
  for (const auto &entry : catalog(kind))
    names.push_back(entry.first);
  return names;
}

std::string unknown_name_cause(const PluginKind kind, const std::string &name)
{
  const std::vector<std::string> names = known_names(kind);
  std::string cause = fmt::format("unknown {} plugin '{}'.{}", kind_name(kind), abridged(name),
                                  suggestion(name, names));
  if (!nearest_name(name, names))
    for (const std::filesystem::path &folder : plugin_folders(kind))
      cause += fmt::format("\nSearched: '{}'.", folder.string());
  return cause;
}

const CatalogEntry &find_plugin(const PluginKind kind, const std::string &name)
{
  // Every NAME.so is opened, so that a name taken twice does not go unnoticed.
  const std::vector<std::filesystem::path> libraries = plugin_libraries(kind);
  for (const std::filesystem::path &library : libraries)
    if (library.stem() == name)
      open_plugin_library(library);

  // A faulty library matters only if no other has the plugin.
  std::string faults;
  if (catalog(kind).count(name) == 0)
    for (const std::filesystem::path &library : libraries)
      try
      {
        open_plugin_library(library);
      }
      catch (const InputError &error)
      {
        faults += fmt::format("\nAlso, {}", error.what());
      }

  const std::optional<std::string> found = spelled_as(name, known_names(kind));
  if (!found)
    throw InputError(unknown_name_cause(kind, name) + faults);
  return catalog(kind).at(*found);
}
} // namespace

std::string kind_name(const PluginKind kind)
{
  switch (kind)
  {
  case PluginKind::equation:
    return "equation";
  case PluginKind::discretization:
    return "discretization";
  case PluginKind::adaptivity:
    return "adaptivity";
  case PluginKind::mesh_generator:
    return "mesh-generator";
  case PluginKind::mesh_reader:
    return "mesh-reader";
  case PluginKind::postprocessor:
    return "postprocessor";
  case PluginKind::time_scheme:
    return "time-scheme";
  case PluginKind::flux:
    return "flux";
  case PluginKind::shock_capturing:
    return "shock-capturing";
  case PluginKind::indicator:
    return "indicator";
  case PluginKind::quantity:
    return "quantity";
  }
  return "unknown";
}

std::vector<PluginInfo> list_plugins(const PluginKind kind)
{
  for (const std::filesystem::path &library : plugin_libraries(kind))
    open_plugin_library(library);
  std::vector<PluginInfo> plugins;
  for (const auto &[name, entry] : catalog(kind))
    plugins.push_back({name, entry.description});
  return plugins;
}

void load_plugin_libraries(Parameters &root)
{
  const std::string key = "Plugin libraries";
  ParameterFile::also_seek_in(root, key, user_plugin_folders());
  for (const std::string &path : root.files(key, "Shared libraries with further plugins."))
    try
    {
      open_plugin_library(path);
    }
    catch (const InputError &error)
    {
      root.fail(root.location(key), error.what());
    }
}

bool uses_deal_ii(const Plugin &plugin)
{
  Dl_info origin = {};
  if (dladdr(&typeid(plugin), &origin) == 0)
    return false;
  const std::unique_ptr<void, int (*)(void *)> library(
      dlopen(origin.dli_fname, RTLD_LAZY | RTLD_NOLOAD), dlclose);
  return library && dlsym(library.get(), "residua_mirrors_meshes") != nullptr;
}

std::unique_ptr<Plugin> make_plugin(const PluginKind kind, const std::string &name,
                                    Parameters &section, const Location &where,
                                    const std::string &stand_in)
{
  PluginFactory factory;
  try
  {
    factory = find_plugin(kind, name).factory;
  }
  catch (const InputError &error)
  {
    // With another in its place, the rest of the file can be checked too.
    const std::optional<std::string> nearest = nearest_name(name, known_names(kind));
    if (!nearest && catalog(kind).count(stand_in) == 0)
      section.fail(where, error.what());
    ParameterFile::record_unknown_plugin(section, where.text() + ": " + error.what(),
                                         nearest.has_value());
    factory = catalog(kind).at(nearest.value_or(stand_in)).factory;
  }
  try
  {
    return factory(section);
  }
  catch (const InputError &)
  {
    throw;
  }
  catch (...)
  {
    section.fail(where, fmt::format("the {} plugin '{}' failed to start: {}", kind_name(kind), name,
                                    current_exception_text()));
  }
}
} // namespace residua
