#include "simulation/time_settings.h"

#include "plugin/registry.h"

namespace residua
{
TimeSettings::TimeSettings(Parameters section)
{
  const auto scheme =
      select_plugin<TimeScheme>(section, "Scheme", "steady", "The time scheme's plugin.");
  const int degree = section.integer("Degree", 2, 0, 6, "The degree in time of dg.");
  method = scheme->method(degree);
  const auto size_of = [](const TimeMethod &other)
  {
    const auto *const galerkin = std::get_if<GalerkinMethod>(&other);
    const auto *const stages = std::get_if<ExplicitMethod>(&other);
    return galerkin != nullptr ? galerkin->degree : stages != nullptr ? stages->stages.size() : 0;
  };
  ignores_degree = degree != 2 && size_of(method) != static_cast<std::size_t>(degree) &&
                   size_of(method) == size_of(scheme->method(2));
  end = section.positive("End time", 1., "An unsteady run goes from 0 to this time.");
  step =
      section.positive_or_auto("Step", "auto: the stable step of an explicit scheme; for an "
                                       "implicit one, the step that meets Adaptivity/Tolerance.");
  max_step = section.positive_or_auto(
      "Max step", "The limit of Step = auto, so that no short event is passed over. auto: End time "
                  "/ 20, but / 100 for an explicit scheme.");
  error_share = section.positive("Error share", 0.01,
                                 "Step = auto keeps eta_T below this share of eta_S, or of the "
                                 "step's part of the tolerance if that is larger.");
  for (const auto &[key, length] : {std::pair("Step", step), std::pair("Max step", max_step)})
    if (length && *length < 1e-9 * end)
      section.reject(key, "this would take more than a billion steps to End time.");
}
} // namespace residua
