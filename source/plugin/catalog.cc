#include "plugin/catalog.h"

#include "base/exception_text.h"
#include "base/text.h"
#include "plugin/library_file.h"
#include "plugin/registry.h"

#include <boost/core/demangle.hpp>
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
  BuildStamp stamp;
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

constexpr std::string_view remedy =
    "Compile it again with residua_add_plugin, against this Residua.";

void check_stamp(const BuildStamp &stamp, const std::string &library)
{
  const BuildStamp own;
  const auto refuse = [&](const std::string &difference)
  {
    throw InputError(
        fmt::format("the plugin library {} was built {}. {}", library, difference, remedy));
  };
  if (stamp.interface_version != own.interface_version)
    refuse(fmt::format("for interface version {}, but this Residua has version {}",
                       stamp.interface_version, own.interface_version));
  if (stamp.simd_width != own.simd_width)
    refuse(fmt::format("with SIMD width {}, but this Residua has width {}", stamp.simd_width,
                       own.simd_width));
  if (stamp.container_sizes != own.container_sizes)
    refuse("with other settings of the C++ standard library");
}

/// Two builds of deal.II in one process would crash as the second starts.
void check_before_opening(const std::filesystem::path &path)
{
  for (const std::string &needed : needed_libraries(path))
    if (lower_case(needed).rfind("libdeal", 0) == 0 && needed != RESIDUA_DEAL_II)
      throw InputError(
          fmt::format("it needs the deal.II build {}, but this Residua has " RESIDUA_DEAL_II
                      ". Link it to that one",
                      needed));
}

std::string loader_complaint(const std::filesystem::path &path)
{
  std::string cause = dlerror();
  if (const std::string prefix = path.string() + ": "; cause.rfind(prefix, 0) == 0)
    cause.erase(0, prefix.size());
  constexpr std::string_view undefined = "undefined symbol: ";
  if (cause.rfind(undefined, 0) != 0)
    return cause;
  const std::string symbol = boost::core::demangle(cause.c_str() + undefined.size());
  return fmt::format("it uses the undefined symbol {}. {}", symbol,
                     symbol.rfind("residua::", 0) == 0
                         ? "It was built for another interface version; compile it again"
                         : "Add the source or the library that defines it");
}

void admit(const std::vector<Announcement> &announcements, const std::string &library)
{
  if (announcements.empty())
    return;
  Catalog plugins = state().plugins;
  for (const auto &[kind, name, entry, stamp] : announcements)
  {
    check_stamp(stamp, library);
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
                                       const char *const description, PluginFactory factory,
                                       const BuildStamp &stamp) noexcept
{
  state().pending.push_back({kind, name, {description, std::move(factory), ""}, stamp});
}

const std::map<std::string, CatalogEntry> &catalog(const PluginKind kind)
{
  admit_linked_plugins();
  return state().plugins[kind];
}

void open_plugin_library(const std::filesystem::path &path)
{
  admit_linked_plugins();
  void *handle = nullptr;
  try
  {
    check_before_opening(path);
    if ((handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) == nullptr)
      throw InputError(loader_complaint(path));
  }
  catch (...)
  {
    state().pending.clear();
    throw InputError(fmt::format("cannot open the plugin library '{}': {}.", path.string(),
                                 current_exception_text()));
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
