#include "simulation/initial_settings.h"

#include "parameters/parameter_file.h"
#include "parameters/section.h"

namespace residua
{
namespace
{
namespace fs = std::filesystem;

/// It is sought as a file is, and then in the working folder, where runs leave their output.
fs::path read_run(const Parameters &equation)
{
  Parameters::Section &section = ParameterFile::content(equation);
  std::string &value =
      section
          .declare({"Start from", "",
                    "The output folder of another run, whose last state takes the place of Initial "
                    "condition.",
                    "a folder"})
          .value;
  if (value.empty())
    return {};
  std::vector<fs::path> places = section.find_setting("Start from")->folders;
  places.push_back(fs::current_path());
  std::error_code is_missing;
  const auto place =
      std::find_if(places.begin(), places.end(),
                   [&](const fs::path &one) { return fs::exists(one / value, is_missing); });
  const fs::path path = (place != places.end() ? *place : places.front()) / value;
  const fs::path plain = fs::weakly_canonical(path, is_missing);
  return value = is_missing ? path : plain;
}

Formula read_initial_condition(Parameters equation, const Problem &problem, const bool is_needed)
{
  const auto m = static_cast<unsigned>(problem.components.size());
  const bool has_exact = equation.is_set("Exact solution");
  const Formula ambient = problem.ambient_state();
  const bool is_positive = !problem.positives.empty();
  const bool starts_exact =
      has_exact && (problem.regime == Regime::unsteady || (is_positive && ambient.size() == 0));
  const std::optional<Formula> given = equation.formula_or(
      "exact", "Initial condition",
      starts_exact  ? "exact"
      : is_positive ? ""
                    : zeros(m),
      "The state at t = 0, or where a steady solve starts. 'exact' takes Exact solution, as an "
      "unsteady run does by default. For a flow, the default is the free stream.",
      {{m}});
  if (given && given->size() == 0 && ambient.size() == 0 && is_needed)
    equation.reject("Initial condition", "it is needed, since the case has no free stream.");
  if (!given && !has_exact)
    equation.reject("Initial condition", "'exact' needs an 'Exact solution'.");
  return given && given->size() == 0 ? ambient : given.value_or(problem.exact);
}
} // namespace

InitialSettings::InitialSettings(const Parameters &equation, const Problem &problem)
  : run(read_run(equation))
  , variables(read_initial_condition(equation, problem, run.empty()))
  , is_given(!run.empty() && equation.is_set("Initial condition"))
{
}
} // namespace residua
