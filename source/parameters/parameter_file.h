#pragma once

#include <residua/parameters.h>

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
    markdown
  };

  /// Reads the file, then the `Section/Key=value` overrides, then `Dimension` and `Definitions`.
  /// Throws InputError for a missing file or broken syntax.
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

  /// The keys that the user gave, and nothing has declared.
  static std::vector<std::string> unread_keys(const Parameters &section);
  static bool declares(const Parameters &section, const std::string &key);

  /// Drops such a key with a warning.
  static void set_aside(const Parameters &section, const std::string &key,
                        const std::string &cause);

  /// The names and ids in the formulas' calls `material(...)`, and where each stands.
  const std::vector<std::pair<std::string, Location>> &named_materials() const;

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
