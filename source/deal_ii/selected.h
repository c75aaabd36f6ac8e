#pragma once

#include "deal_ii/triangulation.h"

#include <residua/deal_ii/plugin.h>

namespace residua::deal_ii
{
/// The key that selects a plugin of that kind.
std::string selecting_key(PluginKind kind);

/// A plugin's name and the line that selects it, for messages.
class Selected
{
public:
  Selected(const detail::Selection &selection, const PluginKind kind)
    : name(selection.name)
    , where(selection.section.location(selecting_key(kind)))
  {
  }

  [[noreturn]] void refuse(const std::string &cause) const
  {
    throw InputError(where, "'" + name + "' cannot serve this case: " + cause);
  }

  void demand_mirror(const LocalMesh &mesh) const
  {
    if (const std::string obstacle = obstacle_to_mirror(mesh); !obstacle.empty())
      refuse(obstacle);
  }

  std::string failure(const std::string &cause) const
  {
    return where.text() + ": the plugin '" + name + "' failed: " + cause;
  }

  /// Runs the plugin's code, and rewords what deal.II throws as an `Error`.
  template <typename Error = ComputationError, typename Work>
  auto run(const Work &work) const
  {
    try
    {
      return work();
    }
    catch (const dealii::ExceptionBase &error)
    {
      throw Error(failure(cause_of(error)));
    }
  }

private:
  std::string name;
  Location where;
};
} // namespace residua::deal_ii
