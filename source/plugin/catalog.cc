#include "plugin/catalog.h"

#include "plugin/registry.h"

#include <dlfcn.h>
#include <fmt/format.h>

#include <utility>
#include <vector>

namespace residua
{
namespace
{
struct Announcement
{
  PluginKind kind;
  std::string name;
  CatalogEntry entry;
};

struct Library
{
  std::vector<Announcement> announcements;
  bool is_admitted = false;
};

using Catalog = std::map<PluginKind, std::map<std::string, CatalogEntry>>;

struct State
{
  Catalog plugins;
  /// Registrations wait here, since nothing may be thrown while a library is being opened.
  std::vector<Announcement> pending;
  /// By dlopen's handle, which is the same for all paths to one file.
  std::map<void *, Library> libraries;
};

State &state()
{
  static State instance;
  return instance;
}

void admit(const std::vector<Announcement> &announcements, const std::string &library)
{
  if (announcements.empty())
    return;
  Catalog plugins = state().plugins;
  for (const auto &[kind, name, entry] : announcements)
  {
    const auto [place, is_new] = plugins[kind].try_emplace(name, entry);
    if (!is_new)
      throw InputError(fmt::format("the {} name '{}' is taken twice: by {} and by {}.",
                                   kind_name(kind), name, place->second.library, library));
    place->second.library = library;
  }
  for (auto &[kind, entries] : plugins)
    state().plugins[kind].merge(entries);
}

void admit_linked_plugins()
{
  admit(std::exchange(state().pending, {}), "the program itself");
}
} // namespace

PluginRegistration::PluginRegistration(const PluginKind kind, const char *const name,
                                       const char *const description,
                                       PluginFactory factory) noexcept
{
  state().pending.push_back({kind, name, {description, std::move(factory), ""}});
}

const std::map<std::string, CatalogEntry> &catalog(const PluginKind kind)
{
  admit_linked_plugins();
  return state().plugins[kind];
}

void open_plugin_library(const std::filesystem::path &path)
{
  admit_linked_plugins();
  void *const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr)
  {
    std::string cause = dlerror();
    if (const std::string prefix = path.string() + ": "; cause.rfind(prefix, 0) == 0)
      cause.erase(0, prefix.size());
    throw InputError(fmt::format("cannot open the plugin library '{}': {}.", path.string(), cause));
  }

  // A library announces its plugins only the first time that it is opened.
  const Library opened{std::exchange(state().pending, {})};
  Library &library = state().libraries.try_emplace(handle, opened).first->second;
  if (library.announcements.empty())
    throw InputError(fmt::format("the library '{}' registers no plugin.", path.string()));
  if (!library.is_admitted)
    admit(library.announcements, fmt::format("'{}'", path.string()));
  library.is_admitted = true;
}
} // namespace residua
