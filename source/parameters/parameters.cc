#include "base/text.h"
#include "parameters/encoding.h"
#include "parameters/faults.h"
#include "parameters/values.h"

#include <residua/parameters.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
/// Declares a key and returns `convert(text)`, or the stand-in if that finds a fault.
template <typename Value, typename Convert>
Value read(Parameters::Section &section, const Declaration &declaration, const Value &stand_in,
           const Convert &convert)
{
  try
  {
    return convert(section.declare(declaration).value);
  }
  catch (const InputError &error)
  {
    section.record_bad_value(declaration.key, error.what());
    return stand_in;
  }
}

/// The same with the default as the stand-in. The default is exempt from `convert`'s checks, so it
/// may be a value such as 0 for "no limit".
template <typename Value, typename Convert>
Value read_or_default(Parameters::Section &section, const Declaration &declaration,
                      const Value &fallback, const Convert &convert)
{
  return read(section, declaration, fallback,
              [&](const std::string &text) -> Value
              { return text == declaration.fallback ? fallback : convert(text); });
}

/// Throws if `text`, which has failed as a formula, looks like a misspelling of the special word.
void check_spelling(const std::string &text, const std::string &word)
{
  if (text.find_first_of("+-*/^(;") == std::string::npos && nearest_name(text, {word}))
    values::choice(text, {word});
}

/// `convert(text)`, but empty for the special word.
template <typename Convert>
auto unless_word(const std::string &word, const std::string &text, const Convert &convert)
    -> std::optional<decltype(convert())>
{
  if (text == word)
    return std::nullopt;
  try
  {
    return convert();
  }
  catch (const InputError &)
  {
    // Only now, since one of the Definitions may be named Exact.
    if (equal_but_for_case(text, word))
      return std::nullopt;
    check_spelling(text, word);
    throw;
  }
}

Formula stand_in_formula(const FormulaRules &rules)
{
  const unsigned size = rules.sizes.empty() ? 1 : rules.sizes.front();
  return Formula::join(std::vector<Formula>(size, compile_formula("1")));
}

Formula formula_unless_empty(const std::string &text, const std::string &fallback,
                             const FormulaRules &rules, const CaseState &state)
{
  return text.empty() && fallback.empty() ? Formula() : values::formula(text, rules, state);
}

void add_trial(Parameters::Section &section, const std::string &key, const Formula &formula,
               const FormulaRules &rules)
{
  if (!formula.is_constant())
    section.trials.push_back({section.location(key), section.path + key, formula,
                              FormulaTrial::Demand::finite, "", rules.state_names});
}

/// Finds the files that `names(text)` lists, and makes their absolute paths the key's value.
template <typename Names>
std::vector<std::string> read_files(Parameters::Section &section, const Declaration &declaration,
                                    const Names &names)
{
  return read(section, declaration, std::vector<std::string>(),
              [&](std::string &value)
              {
                std::vector<std::string> paths;
                if (const Setting *const setting = section.find_setting(declaration.key))
                  for (const std::string &name : names(setting->value))
                    if (!name.empty())
                      paths.push_back(values::file(unquoted(name), setting->folders));
                value = fmt::format("{}", fmt::join(paths, ", "));
                return paths;
              });
}
} // namespace

Parameters::Parameters(std::shared_ptr<Section> section)
  : section(std::move(section))
{
  if (this->section->path.empty())
    this->section->state->top = this->section;
}

int Parameters::dimension() const
{
  return section->state->dimension;
}

bool Parameters::is_axisymmetric() const
{
  Parameters top = root();
  const bool is_chosen =
      top.choice("Coordinates", {"cartesian", "axisymmetric"},
                 "axisymmetric: the 2D mesh is turned about the x axis, and y is the radius.") ==
      "axisymmetric";
  if (is_chosen && dimension() != 2)
    top.reject("Coordinates",
               "axisymmetric needs Dimension = 2: x along the axis, and y the radius.");
  return is_chosen && dimension() == 2;
}

/// A section that has outlived its file gets an empty one.
Parameters Parameters::root() const
{
  std::shared_ptr<Section> top = section->state->top.lock();
  if (!top)
  {
    top = std::make_shared<Section>();
    top->state = section->state;
  }
  return Parameters(top);
}

double Parameters::number(const std::string &key, const double fallback, const std::string &doc)
{
  return read_or_default(
      *section,
      {key, fmt::to_string(fallback), doc, "a number",
       "[Double -MAX_DOUBLE...MAX_DOUBLE (inclusive)]"},
      fallback, [&](const std::string &text) { return values::number(text, *section->state); });
}

double Parameters::positive(const std::string &key, const double fallback, const std::string &doc)
{
  return read_or_default(
      *section,
      {key, fmt::to_string(fallback), doc, "a positive number",
       "[Double 0...MAX_DOUBLE (inclusive)]"},
      fallback, [&](const std::string &text) { return values::positive(text, *section->state); });
}

int Parameters::integer(const std::string &key, const int fallback, const int least, const int most,
                        const std::string &doc)
{
  return read_or_default(*section,
                         {key, std::to_string(fallback), doc, values::describe_integer(least, most),
                          fmt::format("[Integer range {}...{} (inclusive)]",
                                      std::min(least, fallback), std::max(most, fallback))},
                         fallback,
                         [&](const std::string &text)
                         { return values::integer(text, least, most, *section->state); });
}

bool Parameters::flag(const std::string &key, const bool fallback, const std::string &doc)
{
  return read(*section, {key, fmt::to_string(fallback), doc, "true or false", "[Bool]"}, fallback,
              [](std::string &text)
              {
                const bool is_true = values::flag(text);
                text = fmt::to_string(is_true);
                return is_true;
              });
}

std::string Parameters::text(const std::string &key, const std::string &fallback,
                             const std::string &doc)
{
  return section->declare({key, fallback, doc, "text"}).value;
}

std::optional<double> Parameters::positive_or_auto(const std::string &key, const std::string &doc)
{
  return read(*section, {key, "auto", doc, "a positive number, or auto"}, std::optional<double>(),
              [&](const std::string &text) {
                return unless_word("auto", text,
                                   [&] { return values::positive(text, *section->state); });
              });
}

std::optional<int> Parameters::integer_or_auto(const std::string &key, const int least,
                                               const int most, const std::string &doc)
{
  return read(*section, {key, "auto", doc, values::describe_integer(least, most) + ", or auto"},
              std::optional<int>(),
              [&](const std::string &text)
              {
                return unless_word("auto", text,
                                   [&]
                                   { return values::integer(text, least, most, *section->state); });
              });
}

std::vector<double> Parameters::per_direction(const std::string &key, const double fallback,
                                              const std::string &doc)
{
  return read_or_default(
      *section, {key, fmt::to_string(fallback), doc, "one number, or one per direction"},
      std::vector<double>(dimension(), fallback),
      [&](const std::string &text) { return values::per_direction(text, *section->state); });
}

std::vector<std::vector<double>> Parameters::points(const std::string &key, const std::string &doc)
{
  return read(*section, {key, "", doc, "points, as in 'x, y; x, y'"},
              std::vector<std::vector<double>>(),
              [&](const std::string &text) { return values::points(text, *section->state); });
}

std::vector<std::string> Parameters::names(const std::string &key, const std::string &fallback,
                                           const std::string &doc)
{
  return values::names(section->declare({key, fallback, doc, "names separated by commas"}).value);
}

std::string Parameters::file(const std::string &key, const std::string &doc)
{
  const auto paths = read_files(*section, {key, "", doc, "a file", "[FileName (Type: input)]"},
                                [](const std::string &text) { return std::vector{text}; });
  return paths.empty() ? "" : paths.front();
}

std::vector<std::string> Parameters::files(const std::string &key, const std::string &doc)
{
  return read_files(*section, {key, "", doc, "files separated by commas"},
                    [](const std::string &text) { return split(text, ','); });
}

std::string Parameters::choice(const std::string &key, const std::vector<std::string> &words,
                               const std::string &doc)
{
  const std::size_t faults = section->state->bad_values.size();
  std::string word =
      read(*section,
           {key, words.front(), doc, values::describe_choice(words),
            fmt::format("[Selection {} ]", fmt::join(words, "|"))},
           words.front(), [&](std::string &text) { return text = values::choice(text, words); });
  section->has_bad_choice = section->has_bad_choice || section->state->bad_values.size() > faults;
  return word;
}

std::vector<std::string> Parameters::choices(const std::string &key,
                                             const std::vector<std::string> &words,
                                             const std::string &doc)
{
  const std::size_t faults = section->state->bad_values.size();
  std::vector<std::string> chosen = read(
      *section,
      {key, words.front(), doc, values::describe_choice(words) + "; or several, separated by ';'"},
      std::vector{words.front()},
      [&](std::string &text)
      {
        std::vector<std::string> parts = split(text, ';');
        if (parts.empty() || (parts.size() > 1 && parts.back().empty()))
          parts.resize(std::max<std::size_t>(parts.size(), 2) - 1);
        for (std::string &part : parts)
          part = values::choice(part, words);
        text = fmt::format("{}", fmt::join(parts, "; "));
        return parts;
      });
  section->has_bad_choice = section->has_bad_choice || section->state->bad_values.size() > faults;
  return chosen;
}

Formula Parameters::formula(const std::string &key, const std::string &fallback,
                            const std::string &doc, const FormulaRules &rules)
{
  Formula result =
      read(*section, {key, fallback, doc, values::describe_formula(rules)}, stand_in_formula(rules),
           [&](const std::string &text)
           { return formula_unless_empty(text, fallback, rules, *section->state); });
  section->record_materials(key);
  add_trial(*section, key, result, rules);
  return result;
}

std::optional<Formula> Parameters::formula_or(const std::string &word, const std::string &key,
                                              const std::string &fallback, const std::string &doc,
                                              const FormulaRules &rules)
{
  std::optional<Formula> result =
      read(*section, {key, fallback, doc, values::describe_formula(rules) + ", or " + word},
           std::optional(stand_in_formula(rules)),
           [&](const std::string &text)
           {
             return unless_word(
                 word, text,
                 [&] { return formula_unless_empty(text, fallback, rules, *section->state); });
           });
  section->record_materials(key);
  add_trial(*section, key, result.value_or(Formula()), rules);
  return result;
}

Formula Parameters::solution_formula(const std::string &key, const std::string &doc)
{
  const CaseState &state = *section->state;
  const Formula first = state.solution_values[0];
  Formula result =
      read(*section, {key, state.solution_names.front(), doc, values::describe_formula({})}, first,
           [&](const std::string &text)
           { return is_set(key) ? values::solution_formula(text, true, state) : first; });
  section->record_materials(key);
  return result;
}

Formula Parameters::formula_in(const std::string &text) const
{
  return values::formula(text, {}, *section->state);
}

bool Parameters::is_set(const std::string &key) const
{
  const Setting *const setting = section->find_setting(key);
  if (setting == nullptr)
    section->noted_as_unset.insert(key);
  return setting != nullptr && !setting->value.empty();
}

Location Parameters::location(const std::string &key) const
{
  return section->location(key);
}

void Parameters::reject(const std::string &key, const std::string &cause)
{
  if (!section->has_bad_choice)
    section->record_rejection(key, cause);
}

void Parameters::demand_not_negative(const std::string &key, const std::string &name,
                                     const Formula &formula)
{
  section->trials.push_back(
      {location(key), section->path + key, formula, FormulaTrial::Demand::not_negative, name});
}

void Parameters::demand_no_normal_jump(const std::string &key, const Formula &velocity,
                                       const std::string &remedy)
{
  section->trials.push_back(
      {location(key), section->path + key, velocity, FormulaTrial::Demand::no_normal_jump, remedy});
}

void Parameters::fail(const Location &where, const std::string &cause) const
{
  std::vector<std::string> faults = section->state->bad_values;
  faults.push_back(where.text() + ": " + cause);
  throw_faults(faults);
}

Parameters Parameters::subsection(const std::string &name)
{
  const auto opened = section->open(collapse_blanks(name), section->where);
  opened->is_declared = true;
  opened->name = collapse_blanks(name);
  opened->path = section->path + opened->name + "/";
  return Parameters(opened);
}

std::vector<std::string> Parameters::subsection_family(const std::string &prefix)
{
  section->families.insert(prefix);
  const std::string start = prefix + " ";
  std::vector<std::string> members;
  for (const auto &subsection : section->subsections)
    if (subsection->is_written &&
        equal_but_for_case(subsection->name.substr(0, start.size()), start))
    {
      subsection->is_declared = true;
      members.push_back(subsection->name.substr(start.size()));
    }
  return members;
}
} // namespace residua
