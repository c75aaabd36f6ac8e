#include "app/inquiries.h"

#include "app/shipped_files.h"
#include "base/text.h"
#include "plugin/registry.h"
#include "simulation/case.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
ParameterFile case_or_defaults(const CommandLine &command)
{
  if (!command.case_file.empty())
    return ParameterFile(command.case_file, command.overrides);
  return ParameterFile::from_text("subsection Boundary default\nend\n", "defaults",
                                  command.overrides);
}

std::string plugin_list()
{
  std::string text;
  for (const PluginKind kind : plugin_kinds)
  {
    text += kind_name(kind) + "\n";
    for (const auto &[name, description] : list_plugins(kind))
      text += fmt::format("  {:<20} {}\n", name, description);
  }
  return text;
}

std::string plugin_description(const std::string &wanted, const int dimension)
{
  std::string text;
  std::vector<std::string> names;
  for (const PluginKind kind : plugin_kinds)
    for (const auto &[name, description] : list_plugins(kind))
    {
      names.push_back(name);
      if (name != wanted)
        continue;
      Parameters section = ParameterFile::from_text(fmt::format("set Dimension = {}", dimension))
                               .root()
                               .subsection(name);
      make_plugin(kind, name, section, {"--describe"});
      text += fmt::format("{} ({})\n{}\n\n{}", name, kind_name(kind), description,
                          ParameterFile::describe(section));
    }
  if (text.empty())
    throw InputError("there is no plugin '" + wanted + "'." + suggestion(wanted, names));
  return text;
}
} // namespace

std::string answer(const CommandLine &command)
{
  using Action = CommandLine::Action;
  if (command.action == Action::help)
    return CommandLine::help();
  if (command.action == Action::version)
    return CommandLine::version() + "\n";
  if (command.action == Action::list_examples)
    return example_list();
  if (command.action == Action::new_plugin)
    return write_new_plugin(command.new_plugin, command.uses_deal_ii);

  const ParameterFile file = case_or_defaults(command);
  if (command.action == Action::print_parameters)
    return Case(file).file.print(command.format);
  Parameters root = file.root();
  load_plugin_libraries(root);
  if (command.action == Action::list_plugins)
    return plugin_list();
  std::string text;
  for (const std::string &name : command.plugins)
    text += (text.empty() ? "" : "\n") + plugin_description(name, root.dimension());
  return text;
}
} // namespace residua
