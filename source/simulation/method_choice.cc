#include "simulation/method_choice.h"

#include "plugin/registry.h"
#include "simulation/method.h"

namespace residua
{
namespace
{
/// The plugin that holds the code of what `selected` describes: itself, or the one that its
/// description names. Null if the core holds it.
template <typename Interface, typename Descriptions>
std::shared_ptr<const MethodPlugin>
implementer(const Interface &selected, const Descriptions &description, const Location &where)
{
  if (const auto *const own = dynamic_cast<const MethodPlugin *>(&selected))
    return {std::shared_ptr<const MethodPlugin>(), own};
  const char *const name = std::visit(
      [](const auto &described) { return implementing_plugin<std::decay_t<decltype(described)>>; },
      description);
  if (name == nullptr)
    return nullptr;
  // Its own keys play no part.
  Parameters scratch = ParameterFile::from_text("").root();
  auto other = std::dynamic_pointer_cast<const MethodPlugin>(
      std::shared_ptr<const Plugin>(make_plugin(Interface::kind, name, scratch, where)));
  if (!other)
    throw InputError(where, std::string("it needs the plugin '") + name +
                                "', but the one of that name holds no method.");
  return other;
}

std::shared_ptr<const MethodPlugin> implementer(Parameters &root, const TimeSettings &time)
{
  return implementer(*time.scheme, time.method, root.subsection("Time").location("Scheme"));
}
} // namespace

std::shared_ptr<const Discretization> select_discretization(Parameters &root,
                                                            const TimeSettings &time)
{
  const std::shared_ptr<const MethodPlugin> in_time = implementer(root, time);
  Parameters section = root.subsection("Discretization");
  return select_plugin<Discretization>(section, "Method",
                                       in_time ? in_time->default_discretization() : "sipg",
                                       "The method's plugin.");
}

std::shared_ptr<const Method> select_method(Parameters &root, const Discretization &discretization,
                                            const TimeSettings &time)
{
  const TrialSpace space = discretization.trial_space();
  std::shared_ptr<const MethodPlugin> plugin = implementer(root, time);
  if (!plugin)
    plugin =
        implementer(discretization, space, root.subsection("Discretization").location("Method"));
  return plugin ? plugin->implement(space, time.method) : std::make_unique<Method>();
}
} // namespace residua
