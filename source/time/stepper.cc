#include "time/stepper.h"

#include "shocks/positivity.h"

namespace residua
{
StepFailure bad_state(const Operator &form, const Vector &u)
{
  const Problem &problem = form.problem();
  const std::optional<Violation> violation = find_violation(problem, form.space(), u, true);
  if (!violation)
    return StepFailure(
        "the solution is no longer finite. Check that the source, the coefficients and the "
        "boundary data are defined everywhere, and whether the solution blows up here.");
  return StepFailure(violation->text(form.space().dimension()) +
                     (problem.capturing
                          ? ". Check the source and the boundary data there, or try "
                            "Discretization/Flux = lax-friedrichs."
                          : ". Try Discretization/Shock capturing = auto, or a finer mesh."));
}

std::unique_ptr<Stepper> make_stepper(const TimeMethod &method, Operator &form,
                                      const Newton &settings, Effort &effort)
{
  if (const auto *galerkin = std::get_if<GalerkinMethod>(&method))
    return implicit_stepper(*galerkin, form, settings, effort);
  return explicit_stepper(std::get<ExplicitMethod>(method), form, form.problem().data.end_time,
                          effort);
}
} // namespace residua
