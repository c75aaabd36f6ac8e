#include "simulation/sensitivities.h"

#include "base/text.h"
#include "goals/goal_estimator.h"
#include "simulation/definitions.h"
#include "simulation/goal_derivatives.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
constexpr const char *key = "Sensitivities";

/// Empty if nothing speaks against it. `noise` is a derivative too small to matter.
std::string warning_of(const GoalDerivative &derivative, const std::string &goal,
                       const std::string &name, const double noise)
{
  if (derivative.value == 0.)
    return fmt::format("'{}' does not depend on '{}'.", goal, name);
  const double doubt = std::max(derivative.doubt, derivative.change);
  if (doubt <= std::max(1e-2 * std::abs(derivative.value), noise))
    return "";
  return fmt::format(
      "the derivative of '{}' by '{}' may be off by {:.2g} or more, since {}.", goal, name, doubt,
      derivative.doubt > derivative.change ? "the data jump or kink with it"
                                           : "the mesh serves the goal, and not its derivative");
}

std::string refusal(const std::string &name, const InputError &error)
{
  return fmt::format("there is no derivative by '{}'. With a slightly different value, {}", name,
                     error.what());
}
} // namespace

Sensitivities::Sensitivities(Parameters root, const Problem &problem)
{
  Parameters section = root.subsection("Adaptivity");
  const std::vector<std::string> wanted = section.names(
      key, "", "Constants among the Definitions. Each goal's derivative by each is reported.");
  where = section.location(key);
  if (!wanted.empty() && !section.is_set("Goal"))
    section.reject(key, "they are the derivatives of goals. Name a quantity in 'Goal'.");
  const std::vector<std::string> known = DefinitionList(root).names();
  for (auto name = wanted.begin(); !problem.goals.empty() && name != wanted.end(); ++name)
  {
    Formula formula;
    try
    {
      formula = root.formula_in(*name);
    }
    catch (const InputError &)
    {
      // It is unknown, or uses the solution.
    }
    if (std::find(known.begin(), known.end(), *name) == known.end())
      section.reject(key, fmt::format("'{}' is not among the Definitions.{}", *name,
                                      suggestion(*name, known)));
    else if (formula.size() != 1 || !formula.is_constant())
      section.reject(key, fmt::format("'{}' is not a constant. Give it a factor that is one of the "
                                      "Definitions, and name that.",
                                      *name));
    else if (std::find(wanted.begin(), name, *name) != name)
      section.reject(key, fmt::format("'{}' is named twice.", *name));
    else
      formula.evaluate({1}, &definitions.emplace_back(Definition{*name}).value);
  }
}

void Sensitivities::check(const Case &input, const Space &cells) const
{
  for (const auto &[name, value] : definitions)
    try
    {
      const GoalDerivatives possible(input, name, value, cells);
    }
    catch (const InputError &error)
    {
      throw InputError(where, fmt::format("Adaptivity/{}: {}", key, refusal(name, error)));
    }
}

std::vector<std::string> Sensitivities::record(const Case &input, const GoalEstimator &goals,
                                               Record &figures) const
{
  std::vector<Record::Entry> &entries = figures.entries;
  entries.erase(std::remove_if(entries.begin(), entries.end(),
                               [](const Record::Entry &entry)
                               { return !entry.path.empty() && entry.path[0] == "sensitivities"; }),
                entries.end());
  const Problem &problem = input.problem;
  std::vector<std::string> warnings;
  for (const auto &[name, value] : definitions)
    try
    {
      const EnrichedSolution &solution = *goals.enriched();
      const std::vector<GoalDerivative> derivatives =
          GoalDerivatives(input, name, value, solution.form.space())
              .of(solution, goals.less_enriched());
      for (std::size_t i = 0; i < derivatives.size(); ++i)
      {
        const std::string &goal = problem.quantities[problem.goals[i]].name;
        figures.set({"sensitivities", goal, name}, derivatives[i].value, "");
        const double error = std::get<double>(*figures.find({"quantities", goal, "error"}));
        if (std::string warning = warning_of(derivatives[i], goal, name,
                                             error / (value != 0. ? std::abs(value) : 1.));
            !warning.empty())
          warnings.push_back(std::move(warning));
      }
    }
    catch (const InputError &error)
    {
      warnings.push_back(refusal(name, error));
    }
  return warnings;
}
} // namespace residua
