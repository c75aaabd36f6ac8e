#pragma once

#include "parameters/parameter_file.h"

#include <optional>

namespace residua
{
struct CommandLine
{
  /// Throws InputError for words that make no sense.
  explicit CommandLine(const std::vector<std::string> &arguments);

  static std::string help();
  static std::string version();

  enum class Action
  {
    run,
    check,
    list_plugins,
    list_examples,
    new_plugin,
    describe,
    print_parameters,
    help,
    version
  };

  Action action = Action::run;
  /// May be empty unless the action is to run or to check.
  std::string case_file;
  std::vector<std::string> overrides;
  std::string output;
  bool quiet = false;
  bool resumes = false;
  /// Those to describe.
  std::vector<std::string> plugins;
  /// The words after --new-plugin.
  std::vector<std::string> new_plugin;
  bool uses_deal_ii = false;
  ParameterFile::Format format = ParameterFile::Format::prm;
};
} // namespace residua
