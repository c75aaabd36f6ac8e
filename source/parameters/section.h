#pragma once

#include "formula/compiler.h"
#include "parameters/formula_trial.h"

#include <residua/parameters.h>

#include <filesystem>
#include <set>

namespace residua
{
/// A value that the user gave.
struct Setting
{
  std::string key;
  std::string value;
  Location where;
  /// Where to look for a file that the value names, in order.
  std::vector<std::filesystem::path> folders;
  /// A file in JSON or XML calls the value its default. Such files list every key, chosen or not.
  bool is_files_default = false;
};

/// A key that the program has read.
struct Declaration
{
  std::string key;
  std::string fallback;
  std::string doc;
  std::string accepts; ///< As in "a positive number".
  /// The same as deal.II's ParameterHandler describes it.
  std::string pattern = "[Anything]";
  std::string value = {};

  std::string explanation() const { return (doc.empty() ? "(" : doc + " (") + accepts + ")"; }
};

/// What the sections of one case share.
struct CaseState
{
  int dimension = 2;
  std::weak_ptr<Parameters::Section> top;
  Definitions definitions;
  /// What a formula of the solution can name, and each as a formula in the components and their
  /// derivatives.
  std::vector<std::string> solution_names = {"u"};
  Formula solution_values = Formula::variable(Variable::state);
  std::vector<std::string> bad_values;
  std::vector<std::string> rejections;
  std::vector<std::string> warnings;
  std::vector<std::pair<std::string, Location>> named_materials;
};

/// What the user wrote in a section, beside what the program declared in it.
struct Parameters::Section
{
  std::shared_ptr<CaseState> state;
  std::string name;
  std::string path; ///< As in `Mesh/`; empty at the top level.
  Location where;

  bool is_written = false;
  std::vector<Setting> settings;
  std::vector<std::shared_ptr<Section>> subsections;

  bool is_declared = false;
  std::vector<Declaration> declarations;
  std::set<std::string> families;
  /// The keys whose absence the program has noted; a repeat of the run must not set them.
  std::set<std::string> noted_as_unset;
  std::set<std::string> keys_with_bad_values;
  /// Whether its plugin is unknown, and with it the keys that it may have.
  bool has_unknown_plugin = false;
  /// Then its other keys are read for a stand-in, and what that rejects may be right.
  bool has_bad_choice = false;
  std::vector<FormulaTrial> trials;

  const Setting *find_setting(const std::string &key) const;
  Setting *find_setting(const std::string &key);
  Location location(const std::string &key) const;

  /// Replaces any earlier setting of the key.
  void set(Setting setting);

  /// The subsection of that name, which starts at `start` if it is new.
  std::shared_ptr<Section> open(const std::string &subsection_name, const Location &start);

  /// Returns the key's first declaration, with the user's value or else the default. A file's
  /// default that is also the program's counts as not set.
  Declaration &declare(Declaration declaration);

  /// For a key whose value is a valid formula.
  void record_materials(const std::string &key);
  void record_bad_value(const std::string &key, const std::string &cause);
  void record_rejection(const std::string &key, const std::string &cause);
  void record_warning(const std::string &key, const std::string &cause) const;
};
} // namespace residua
