#include "solver/newton.h"

#include "solver/nonlinear_solve.h"

namespace residua
{
Newton::Newton(Parameters section, const bool is_checked)
  : linear(section)
  , tolerance(section.positive_or_auto(
        "Tolerance", "The residual to reach, relative to that of the zero state. auto: 1e-12, but "
                     "an adaptive run stops once it meets Algebraic share."))
  , algebraic_share(
        section.positive("Algebraic share", is_checked ? rough_share : 1e-4,
                         "The algebraic indicator to reach, as a share of the estimate. The "
                         "default is 1e-4, but 3e-3 in an adaptive run in time."))
  , max_steps(section.integer("Max Newton steps", 50, 1, 100000, "The limit for one solve."))
  , max_pseudo_steps(
        section.integer("Max pseudo-time steps", 300, 1, 1000000,
                        "The limit for one steady solve of a flow, or of another equation that "
                        "defeats Newton's method."))
  , warm_start(section.flag("Warm start", true,
                            "Whether a cycle starts from the last solution, rather than from 0."))
{
  if (tolerance && *tolerance >= 1.)
    section.reject("Tolerance", "a relative tolerance must be below 1.");
}

Newton Newton::watched_by(SolveMonitor &monitor) const
{
  Newton watched = *this;
  watched.linear.monitor = &monitor;
  return watched;
}

Newton Newton::roughly() const
{
  Newton rough = *this;
  rough.algebraic_share = std::max(algebraic_share, rough_share);
  return rough;
}

SolveReport Newton::solve(Operator &form, const double time, Vector &u,
                          const AlgebraicShare &share) const
{
  if (!warm_start)
    u.assign(u.size(), 0.);
  const NewtonTask task = {"Newton",  tolerance.value_or(default_tolerance),
                           max_steps, tolerance ? nullptr : share,
                           0.,        share != nullptr};
  if (!form.problem().traits.linear)
    return solve_nonlinear(*this, task, form, time, u);
  form.conform(time, u);
  SolveReport report;
  iterate_newton(*this, task, form, time, u, report);
  return report;
}
} // namespace residua
