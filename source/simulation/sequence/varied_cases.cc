#include "simulation/sequence/varied_cases.h"

#include "base/text.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
template <typename Action>
std::string fault_of(const Action &action)
{
  try
  {
    action();
    return "";
  }
  catch (const InputError &error)
  {
    return error.what();
  }
}
} // namespace

VariedCases::VariedCases(const Request &request, const std::string &text)
  : file(ParameterFile::from_text(text, request.case_file, request.overrides))
  , study(file.root().subsection("Study"))
  , varied(study)
  , definitions(file.root())
{
  refuse_what_cannot_vary();
  const auto file_with = [&](std::vector<std::string> overrides)
  {
    overrides.insert(overrides.begin(), request.overrides.begin(), request.overrides.end());
    return ParameterFile::from_text(text, request.case_file, overrides);
  };
  for (std::size_t i = 0; i < varied.values.size(); ++i)
    try
    {
      cases.emplace_back(file_with({assignment(i), "Study/Vary=", "Study/Values="}));
    }
    catch (const InputError &error)
    {
      // A fault that the case has without the value is not the value's.
      if (i == 0 && fault_of([&] { const Case plain(file_with({})); }) == error.what())
        throw;
      blame(i, error);
    }
  with_study.emplace(file_with({assignment(0)}));
}

void VariedCases::refuse_what_cannot_vary() const
{
  const std::vector<std::string> path = split(collapse_blanks(varied.subject), '/');
  const std::string key = lower_case(fmt::format("{}", fmt::join(path, "/")));
  if (std::count(path.begin(), path.end(), "") > 0 || key.find_first_of("=;") != std::string::npos)
    study.fail(study.location("Vary"),
               fmt::format("Study/Vary: '{}' is not one key, such as 'Equation/Source'. To change "
                           "several, vary a definition that they use.",
                           abridged(varied.subject)));
  if (varied.subject == "Dimension" || key == "equation/start from" || key == "study/vary" ||
      key == "study/values" || boost::starts_with(key, "checkpoint/"))
    study.fail(study.location("Vary"),
               fmt::format("Study/Vary: all values must share {}. Use a run for each, with --set.",
                           varied.subject));
  if (constexpr std::size_t most = 1000; varied.values.size() > most)
    study.fail(study.location("Values"), "Study/Values: there can be at most 1,000.");
  if (const auto empty = std::find(varied.values.begin(), varied.values.end(), "");
      empty != varied.values.end())
    study.fail(study.location("Values"),
               fmt::format("Study/Values: value {} is empty.", empty - varied.values.begin() + 1));
}

std::string VariedCases::assignment(const std::size_t index) const
{
  const std::string of_definition = definitions.override_of(varied.subject, varied.values[index]);
  return of_definition.empty() ? varied.subject + " = " + varied.values[index] : of_definition;
}

std::string VariedCases::label(const std::size_t index) const
{
  return varied.subject + " = " + abridged(varied.values[index]);
}

std::optional<double> VariedCases::number(const std::size_t index) const
{
  Formula formula;
  if (!fault_of([&] { formula = file.root().formula_in(varied.values[index]); }).empty() ||
      !formula.is_constant())
    return std::nullopt;
  double value = 0.;
  formula.evaluate({1}, &value);
  return value;
}

void VariedCases::blame(const std::size_t index, const InputError &error) const
{
  const std::string as_set = fmt::format("--set '{}': ", abridged(assignment(index)));
  std::string faults = error.what();
  if (const std::size_t start = faults.find(as_set + "unknown ");
      index == 0 && start != std::string::npos &&
      (faults.find("unknown key", start) == start + as_set.size() ||
       faults.find("unknown section", start) == start + as_set.size()))
  {
    const std::vector<std::string> names = definitions.names();
    const bool may_be_definition = varied.subject.find('/') == std::string::npos;
    if (may_be_definition && nearest_name(varied.subject, names))
      faults = fmt::format("{}there is no definition '{}'.{}", as_set, varied.subject,
                           suggestion(varied.subject, names));
    else if (may_be_definition)
      faults += "\nVary takes the path of a key, such as 'Equation/Source', or the name of one of "
                "the Definitions." +
                suggestion(varied.subject, names);
    boost::replace_all(faults, as_set, study.location("Vary").text() + ": Study/Vary: ");
    throw InputError(faults);
  }
  boost::erase_all(faults, as_set);
  const bool may_be_misparted =
      faults.find("';'") != std::string::npos || varied.values.size() == 1;
  throw InputError(study.location("Values"),
                   fmt::format("Study/Values: with the value '{}': {}{}",
                               abridged(varied.values[index]), faults,
                               may_be_misparted ? "\nValues are separated by ';'. One that itself "
                                                  "has ';' goes in parentheses: (1; 0); (0; 1)."
                                                : ""));
}
} // namespace residua
