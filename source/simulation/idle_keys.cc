#include "simulation/idle_keys.h"

#include "parameters/parameter_file.h"
#include "plugin/registry.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
std::vector<std::string> plugins_with(const std::string &key, const PluginKind kind,
                                      const int dimension)
{
  std::vector<std::string> names;
  for (const PluginInfo &plugin : list_plugins(kind))
  {
    Parameters scratch = ParameterFile::from_text(fmt::format("set Dimension = {}", dimension))
                             .root()
                             .subsection(plugin.name);
    try
    {
      make_plugin(kind, plugin.name, scratch, {});
    }
    catch (const InputError &)
    {
      // It needs keys of its own, but has declared some by now.
    }
    if (ParameterFile::declares(scratch, key))
      names.push_back(plugin.name);
  }
  return names;
}
} // namespace

void set_aside_keys_of_other_plugins(Parameters root)
{
  for (const auto &[name, kind] : {std::pair("Discretization", PluginKind::discretization),
                                   {"Discretization", PluginKind::shock_capturing},
                                   {"Time", PluginKind::time_scheme},
                                   {"Adaptivity", PluginKind::adaptivity}})
  {
    const Parameters section = root.subsection(name);
    for (const std::string &key : ParameterFile::unread_keys(section))
      if (const std::vector<std::string> owners = plugins_with(key, kind, root.dimension());
          !owners.empty())
        ParameterFile::set_aside(
            section, key,
            fmt::format("it has no effect here; it belongs to {}.", fmt::join(owners, ", ")));
  }
}
} // namespace residua
