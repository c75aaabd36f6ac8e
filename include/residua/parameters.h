#pragma once

#include <residua/errors.h>
#include <residua/formula.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace residua
{
/// What a formula-valued key accepts.
struct FormulaRules
{
  /// The permitted numbers of components; empty for any.
  std::vector<unsigned> sizes = {1};
  /// Whether nx, ny and nz exist.
  bool on_boundary = false;
  /// Further variables, such as the components, whose values are in FormulaArguments::state.
  std::vector<std::string> state_names = {};
};

/// One section of a parameter file. Each reading function declares its key, with default and
/// documentation, and returns the value. A bad value is recorded, to be reported with all other
/// faults once the whole file is read, and a valid stand-in is returned meanwhile.
class Parameters
{
public:
  struct Section;

  explicit Parameters(std::shared_ptr<Section> section);

  /// The case's `Dimension`.
  int dimension() const;

  /// Whether the case's `Coordinates` are axisymmetric: x along the axis, and y the radius. The
  /// core then takes all integrals and divergences over the body of revolution.
  bool is_axisymmetric() const;

  /// The top level of the case.
  Parameters root() const;

  double number(const std::string &key, double fallback, const std::string &doc);
  double positive(const std::string &key, double fallback, const std::string &doc);
  int integer(const std::string &key, int fallback, int least, int most, const std::string &doc);
  bool flag(const std::string &key, bool fallback, const std::string &doc);
  std::string text(const std::string &key, const std::string &fallback, const std::string &doc);

  /// Empty for `auto`, which is the default.
  std::optional<double> positive_or_auto(const std::string &key, const std::string &doc);
  std::optional<int> integer_or_auto(const std::string &key, int least, int most,
                                     const std::string &doc);

  /// One number per space direction, separated by commas. A single number serves all directions.
  std::vector<double> per_direction(const std::string &key, double fallback,
                                    const std::string &doc);

  /// Points, as in `x, y; x, y`. None by default.
  std::vector<std::vector<double>> points(const std::string &key, const std::string &doc);

  /// Words separated by commas.
  std::vector<std::string> names(const std::string &key, const std::string &fallback,
                                 const std::string &doc);

  /// The absolute path of an existing file, which the user gives relative to the parameter file.
  /// Empty by default.
  std::string file(const std::string &key, const std::string &doc);

  /// The same for several files, separated by commas.
  std::vector<std::string> files(const std::string &key, const std::string &doc);

  /// One of `words`; the first is the default.
  std::string choice(const std::string &key, const std::vector<std::string> &words,
                     const std::string &doc);

  /// One or more of `words`, separated by `;`.
  std::vector<std::string> choices(const std::string &key, const std::vector<std::string> &words,
                                   const std::string &doc);

  /// The value that goes with the chosen word; the first is the default.
  template <typename Value>
  Value option(const std::string &key, const std::vector<std::pair<std::string, Value>> &options,
               const std::string &doc)
  {
    std::vector<std::string> words;
    words.reserve(options.size());
    for (const auto &entry : options)
      words.push_back(entry.first);
    const std::string chosen = choice(key, words, doc);
    for (const auto &[word, value] : options)
      if (word == chosen)
        return value;
    return options.front().second;
  }

  /// Formulas separated by `;`. An empty text, if that is the default, gives the empty Formula.
  Formula formula(const std::string &key, const std::string &fallback, const std::string &doc,
                  const FormulaRules &rules = {});

  /// The same, but empty if the value is `word` (such as `exact`).
  std::optional<Formula> formula_or(const std::string &word, const std::string &key,
                                    const std::string &fallback, const std::string &doc,
                                    const FormulaRules &rules = {});

  /// One formula in x, t, the normal, and the equation's variables, derivatives and fields. The
  /// result has the components and then their derivatives for its state. The default is the first
  /// variable.
  Formula solution_formula(const std::string &key, const std::string &doc);

  /// One formula that is part of the text of a key. Throws InputError with the bare cause.
  Formula formula_in(const std::string &text) const;

  /// Whether the user gave the key a value that is not empty.
  bool is_set(const std::string &key) const;

  /// Where the key is set; failing that, where the section starts; failing that, the file.
  Location location(const std::string &key = "") const;

  /// Records a fault that only the caller can see, such as two keys that contradict each other.
  void reject(const std::string &key, const std::string &cause);

  /// Has the case refused if a component of `formula`, which comes from that key, is negative
  /// anywhere on the first mesh. `name` is as in "the diffusivity". The state is the initial one.
  void demand_not_negative(const std::string &key, const std::string &name, const Formula &formula);

  /// Has the case refused if `velocity` jumps in its part across an interface, so that its
  /// divergence is no function. The message ends with `remedy`.
  void demand_no_normal_jump(const std::string &key, const Formula &velocity,
                             const std::string &remedy);

  /// For a fault after which reading cannot go on: throws InputError with it and with the bad
  /// values found so far, which may be its cause.
  [[noreturn]] void fail(const Location &where, const std::string &cause) const;

  /// Declares and opens a subsection.
  Parameters subsection(const std::string &name);

  /// Declares the family of subsections `prefix ANYTHING`, and returns each ANYTHING that the user
  /// wrote, in order.
  std::vector<std::string> subsection_family(const std::string &prefix);

private:
  friend class ParameterFile;

  std::shared_ptr<Section> section;
};
} // namespace residua
