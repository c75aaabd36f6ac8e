#pragma once

#include "formula/compiler.h"
#include "parameters/formula_trial.h"

#include <residua/parameters.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace residua
{
/// A case's input. Read the keys through root(), and then call finish().
class ParameterFile
{
public:
  enum class Format
  {
    prm,
    json,
    xml,
    markdown
  };

  /// Reads the file, then the `Section/Key=value` overrides, then `Dimension`, `Tables` and
  /// `Definitions`. Throws InputError for a missing file or broken syntax.
  explicit ParameterFile(const std::string &path, const std::vector<std::string> &overrides = {});

  /// The same for a file `name` that holds `text`.
  static ParameterFile from_text(const std::string &text, const std::string &name = "case.prm",
                                 const std::vector<std::string> &overrides = {});

  Parameters root() const { return Parameters(top); }

  /// Throws one InputError with a line for each unknown name, bad value and rejection. Beside
  /// unknown names, rejections are left out, as they are probably consequences.
  void finish() const;

  /// A line for each, with its place.
  const std::vector<std::string> &warnings() const;
  static void warn(const Parameters &section, const std::string &key, const std::string &cause);

  /// The same for each of the keys whose value is not its default.
  static void warn_if_changed(const Parameters &section, const std::vector<std::string> &keys,
                              const std::string &cause);

  /// Records that a section names a plugin that does not exist. Unless `is_understood`, its unknown
  /// keys go unreported.
  static void record_unknown_plugin(const Parameters &section, const std::string &fault,
                                    bool is_understood);

  static const std::vector<FormulaTrial> &trials(const Parameters &section);

  /// Whether two sections declare the same keys, with the same effective values.
  static bool have_same_values(const Parameters &one, const Parameters &other);

  /// Adds places for the files that a key names, before it is read.
  static void also_seek_in(const Parameters &section, const std::string &key,
                           const std::vector<std::filesystem::path> &folders);

  /// For a reader of keys that Parameters does not offer.
  static Parameters::Section &content(const Parameters &section) { return *section.section; }

  static std::vector<std::string> declared_keys(const Parameters &section);

  /// The keys that the user gave, and nothing has declared.
  static std::vector<std::string> unread_keys(const Parameters &section);
  static bool declares(const Parameters &section, const std::string &key);

  /// Drops such a key with a warning.
  static void set_aside(const Parameters &section, const std::string &key,
                        const std::string &cause);

  /// The names and ids in the formulas' calls `material(...)`, and where each stands.
  const std::vector<std::pair<std::string, Location>> &named_materials() const;

  const NamedTables &tables() const;

  /// The effective value of every declared key, by names such as `Mesh/Cells`, and where it is set.
  struct Value
  {
    std::string key;
    std::string text;
    Location where;
    bool is_set = false;
  };
  std::vector<Value> values() const;

  /// Every declared key with its effective value. The prm form repeats the run from any folder.
  std::string print(Format format) const;

  /// The keys declared in a section, with defaults and documentation, for the terminal.
  static std::string describe(const Parameters &section);

private:
  ParameterFile(const std::string &text, const std::string &name,
                const std::vector<std::string> &overrides);

  std::shared_ptr<Parameters::Section> top;
};
} // namespace residua
