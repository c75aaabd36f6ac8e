#include "plugin/search_path.h"

#include "base/text.h"
#include "plugin/registry.h"

#include <dlfcn.h>

#include <cstdlib>
#include <set>

namespace residua
{
namespace
{
/// It holds lib/ with this library, and plugins/: the build folder, or PREFIX/lib/residua.
std::filesystem::path home()
{
  static const char inside_this_library = 0;
  Dl_info info{};
  dladdr(&inside_this_library, &info);
  return std::filesystem::weakly_canonical(info.dli_fname).parent_path().parent_path();
}
} // namespace

std::filesystem::path installation_prefix()
{
  return std::filesystem::exists(home() / "share") ? home() : home().parent_path().parent_path();
}

std::vector<std::filesystem::path> user_plugin_folders()
{
  std::vector<std::filesystem::path> folders;
  if (const char *const search_path = std::getenv("RESIDUA_PLUGIN_PATH"))
    for (const std::string &folder : split(search_path, ':'))
      if (!folder.empty())
        folders.push_back(std::filesystem::absolute(folder));
  return folders;
}

std::vector<std::filesystem::path> plugin_folders(const PluginKind kind)
{
  std::vector<std::filesystem::path> folders = {home() / "plugins" / kind_name(kind)};
  for (const std::filesystem::path &folder : user_plugin_folders())
    folders.insert(folders.end(), {folder / kind_name(kind), folder});
  return folders;
}

std::vector<std::filesystem::path> plugin_libraries(const PluginKind kind)
{
  std::vector<std::filesystem::path> libraries;
  for (const std::filesystem::path &folder : plugin_folders(kind))
  {
    std::set<std::filesystem::path> sorted;
    std::error_code folder_is_missing;
    for (const auto &entry : std::filesystem::directory_iterator(folder, folder_is_missing))
      if (entry.path().extension() == ".so")
        sorted.insert(entry.path());
    libraries.insert(libraries.end(), sorted.begin(), sorted.end());
  }
  return libraries;
}
} // namespace residua
