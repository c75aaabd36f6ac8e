#include "solver/newton.h"

#include "base/shared_failure.h"
#include "solver/free_constant.h"
#include "solver/projection.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
/// The state of one solve.
class Newton::Iteration
{
public:
  Iteration(const Newton &settings_, const Operator &form_, const double time_, Vector &u_)
    : settings(settings_)
    , form(form_)
    , ranks(form.space().ranks())
    , time(time_)
    , u(u_)
    , is_linear(form.problem().traits.linear)
  {
    form.follow_flow(u, time);
    solver.emplace(settings.linear, form, u, time);
    report.is_floating = solver->jacobian().is_floating;
    if (report.is_floating)
      constant.emplace(form);
    size = evaluate(u, residual);
    if (!std::isfinite(size))
      throw SharedFailure("the residual is not finite at the start. Check that the source, the "
                          "coefficients and the boundary data are defined everywhere.");
  }

  SolveReport run(const AlgebraicShare &share)
  {
    const bool by_indicator = share && !settings.tolerance;
    const double goal = settings.tolerance.value_or(default_tolerance) * reference_size();
    // A start from the last mesh has eta_A of about the last eta.
    double enough = by_indicator ? 0.1 * settings.algebraic_share : 0.;
    while (size > goal)
    {
      if (report.newton_steps == settings.max_steps)
        fail(fmt::format("has not converged in {} steps", settings.max_steps));
      const double wanted = std::max({(is_linear ? 1. : 0.5) * goal / size, enough, forcing});
      compute_step(wanted);
      if (is_linear && wanted <= goal / size)
      {
        // The true residual may stall at round-off, where the solver's own went on.
        combine(1., u, -1., step);
        break;
      }
      if (!take_step())
        break;
      if (by_indicator && size > goal && (is_linear || forcing < 0.01))
      {
        const double present = share(u, residual);
        report.stopped_by_indicator = present <= settings.algebraic_share;
        if (report.stopped_by_indicator)
          break;
        enough = std::min(0.1, 0.3 * settings.algebraic_share / present);
      }
    }
    if (constant)
      constant->remove_mean(u);
    return report;
  }

private:
  double evaluate(const Vector &state, Vector &result) const
  {
    form.residual(state, time, result);
    if (constant)
      constant->balance(result);
    return norm(ranks, result);
  }

  /// The residual of the zero state, so that a good start does not make the goal harder.
  double reference_size()
  {
    if (norm(ranks, u) == 0.)
      return size;
    const double at_zero = evaluate(Vector(u.size()), step);
    return std::isfinite(at_zero) ? std::max(at_zero, size) : size;
  }

  void compute_step(const double reduction)
  {
    // The upwinding follows the flow at first, and then stays, so that Newton's method converges.
    constexpr unsigned steps_of_following = 6;
    if (report.newton_steps > 0 && report.newton_steps < steps_of_following && !is_linear &&
        form.streamlines())
    {
      form.follow_flow(u, time);
      size = evaluate(u, residual);
    }
    if (report.newton_steps > 0 && !is_linear)
      solver.emplace(settings.linear, form, u, time);
    report.linear_iterations = solver->solve(residual, step, reduction);
    ++report.newton_steps;
  }

  /// Halves the step until the residual falls. False if only round-off is left.
  bool take_step()
  {
    Vector trial;
    for (int halvings = 0; halvings < 14; ++halvings)
    {
      const double damping = std::ldexp(1., -halvings);
      trial = u;
      combine(1., trial, -damping, step);
      const double trial_size = evaluate(trial, residual);
      if (trial_size < (1. - 1e-4 * damping) * size)
      {
        // Eisenstat and Walker: solve only as well as the linear model has proved to be.
        if (!is_linear)
          forcing = std::min(0.1, 0.9 * std::pow(trial_size / size, 2));
        u.swap(trial);
        size = trial_size;
        return true;
      }
      if (halvings == 0 && norm(ranks, step) <= 1e-9 * norm(ranks, u))
        return false;
    }
    fail("finds no step that lowers the residual");
  }

  [[noreturn]] void fail(const std::string &what) const
  {
    throw SharedFailure(fmt::format(
        "Newton's method {}; the residual is {:.2e}. Try an Initial condition nearer to the "
        "solution, a finer first mesh, or more Solver/Max Newton steps.",
        what, size));
  }

  const Newton &settings;
  const Operator &form;
  Communicator ranks;
  double time;
  Vector &u;
  bool is_linear;
  std::optional<LinearSolver> solver;
  std::optional<FreeConstant> constant;
  Vector residual;
  Vector step;
  double size = 0.;
  double forcing = is_linear ? 0. : 1e-2;
  SolveReport report;
};

Newton::Newton(Parameters section)
  : linear(section)
  , tolerance(section.positive_or_auto(
        "Tolerance", "The residual to reach, relative to that of the zero state. auto: 1e-12, but "
                     "an adaptive run stops once it meets Algebraic share."))
  , algebraic_share(section.positive(
        "Algebraic share", 1e-4, "The algebraic indicator to reach, as a share of the estimate."))
  , max_steps(section.integer("Max Newton steps", 50, 1, 100000, "The limit for one solve."))
  , max_pseudo_steps(section.integer("Max pseudo-time steps", 300, 1, 1000000,
                                     "The limit for one steady solve of a flow."))
  , warm_start(section.flag("Warm start", true,
                            "Whether a cycle starts from the last solution, rather than from 0."))
{
  if (tolerance && *tolerance >= 1.)
    section.reject("Tolerance", "a relative tolerance must be below 1.");
}

SolveReport Newton::solve(const Operator &form, const double time, Vector &u,
                          const AlgebraicShare &share) const
{
  if (!warm_start)
    u.assign(u.size(), 0.);
  conform(form, time, u);
  return Iteration(*this, form, time, u).run(share);
}
} // namespace residua
