#include "deal_ii/selected.h"

namespace residua::deal_ii
{
std::string selecting_key(const PluginKind kind)
{
  switch (kind)
  {
  case PluginKind::mesh_generator:
    return "Generator";
  case PluginKind::discretization:
    return "Method";
  case PluginKind::indicator:
    return "Indicator";
  default:
    return "Postprocessors";
  }
}

void detail::refuse_dimension(const Selection &selection, const PluginKind kind)
{
  selection.section.fail(selection.section.location(selecting_key(kind)),
                         "the plugin '" + selection.name + "' does not work in " +
                             std::to_string(selection.section.dimension()) + "D.");
}
} // namespace residua::deal_ii
