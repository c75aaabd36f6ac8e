#include "solver/newton_iteration.h"

#include "base/shared_failure.h"
#include "solver/free_constant.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
class NewtonIteration
{
public:
  NewtonIteration(const Newton &settings_, const NewtonTask &task_, Operator &form_,
                  const double time_, Vector &u_, SolveReport &report_)
    : settings(settings_)
    , task(task_)
    , form(form_)
    , ranks(form.space().ranks())
    , time(time_)
    , u(u_)
    , before(task.inertia > 0. ? u : Vector())
    , first_norm(norm(ranks, u))
    , is_linear(form.problem().traits.linear)
    , report(report_)
  {
    form.follow_flow(u, time);
    make_solver();
    report.stopped_by_indicator = false;
    report.is_floating = solver->jacobian().is_floating && (is_linear || is_floating(form, time));
    if (report.is_floating)
      constant.emplace(form);
    size = evaluate(u, residual);
    if (!std::isfinite(size))
      throw SharedFailure("the residual is not finite at the start. Check that the source, the "
                          "coefficients and the boundary data are defined everywhere.");
    first_reference = reference = reference_size();
    follow_reference();
  }

  void run()
  {
    // A start from the last mesh has eta_A of about the last eta.
    double enough = task.share ? 0.1 * settings.algebraic_share : 0.;
    while (!has_converged())
    {
      if (steps == task.max_steps)
        fail(fmt::format("has not converged in {} steps", task.max_steps));
      if (settings.linear.monitor != nullptr && !is_linear)
        settings.linear.monitor->see_step(task.name, report.newton_steps + 1, size / reference);
      const double needed = tolerance() * reference / size;
      const double wanted = std::max({(is_linear ? 1. : 0.5) * needed, enough, forcing});
      compute_step(wanted);
      if (is_linear && wanted <= needed)
      {
        combine(1., u, -1., step);
        refine_iteratively();
        break;
      }
      const double last_size = size;
      if (!take_step() || (is_acceptable() && size > 0.1 * last_size))
        break;
      if (task.share && !has_converged() && (is_linear || forcing < 0.01))
      {
        const double present = task.share(u, residual);
        report.stopped_by_indicator = present <= settings.algebraic_share;
        if (report.stopped_by_indicator)
          break;
        enough = std::min(0.1, 0.3 * settings.algebraic_share / present);
      }
    }
    if (constant)
      constant->remove_mean(u);
  }

private:
  double evaluate(const Vector &state, Vector &result) const
  {
    form.residual(state, time, result);
    if (task.inertia > 0.)
    {
      Vector change = state;
      combine(1., change, -1., before);
      form.multiply_by_mass(change);
      combine(1., result, task.inertia, change);
    }
    if (constant && is_balanced_by_data(form.problem()))
      constant->balance(result);
    return norm(ranks, result);
  }

  void make_solver()
  {
    solver.reset();
    Jacobian<double> jacobian = linearise(form, u, time);
    if (task.inertia > 0.)
      jacobian.add_mass(form, std::vector(form.space().mesh().owned, task.inertia));
    solver.emplace(settings.linear, form, u, time, std::move(jacobian));
  }

  /// The residual of the zero state, so that a good start does not make the goal harder.
  double reference_size()
  {
    if (first_norm == 0. || task.inertia > 0.)
      return size;
    const double at_zero = evaluate(Vector(u.size()), step);
    is_solved_by_zero = at_zero == 0.;
    return std::isfinite(at_zero) ? std::max(at_zero, size) : size;
  }

  /// Nor may a bad start, or a term that is huge at 0, make it easier. So the reference is at most
  /// the size of the terms of the equations as they are linearised now.
  void follow_reference()
  {
    if (is_linear)
      return;
    solver->jacobian().apply(u, step);
    terms = norm(ranks, step);
    if (task.inertia == 0.)
      reference = std::min(first_reference, std::max(terms, size));
  }

  double tolerance() const
  {
    return task.share ? Newton::tolerance_under_indicator : task.tolerance;
  }

  /// Whether the solve may end if it makes no more headway.
  bool is_acceptable() const { return size <= task.tolerance * reference; }

  bool has_converged() const
  {
    // If the solution is 0, the terms vanish with the residual.
    return size <= tolerance() * reference ||
           (is_solved_by_zero && size <= task.tolerance * first_reference &&
            norm(ranks, u) <= 1e-6 * first_norm);
  }

  void compute_step(const double reduction)
  {
    // The upwinding follows the flow at first, and then stays, so that Newton's method converges.
    constexpr unsigned steps_of_following = 6;
    if (steps > 0 && steps < steps_of_following && !is_linear && form.upwinding())
    {
      form.follow_flow(u, time);
      size = evaluate(u, residual);
    }
    if (steps > 0 && !is_linear)
    {
      make_solver();
      follow_reference();
    }
    if (!std::isfinite(terms))
      fail("has met a state at which the equation has no derivative");
    if (solver->jacobian().is_floating && !constant)
      fail("has met a state at which its matrix is singular");
    report.linear_iterations = solver->solve(residual, step, reduction);
    ++report.newton_steps;
    ++steps;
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
      if (is_acceptable())
        return false;
      if (is_linear && halvings == 0 && trial_size <= round_off_in_product(ranks, product(), trial))
      {
        u.swap(trial);
        refine_iteratively();
        return false;
      }
      // Next to a singularity of the equation, a step is short although the residual is large.
      if (halvings == 0 && norm(ranks, step) <= 1e-9 * norm(ranks, u) &&
          (is_linear || size <= 1e-4 * std::max(terms, reference)))
        return false;
    }
    if (is_linear)
      fail_at_round_off();
    fail("finds no step that lowers the residual");
  }

  LinearMap product() const
  {
    return [this](const Vector &x, Vector &result) { solver->jacobian().apply(x, result); };
  }

  /// The true residual of a linear equation may stall at round-off, where the solver's own went on.
  /// If that is far above the tolerance, as on thin cells, only further steps show whether u is
  /// right.
  void refine_iteratively()
  {
    constexpr double telling = 1e-7;
    constexpr double negligible = 1e-9;
    constexpr double bearable = 1e-5;
    for (double last = HUGE_VAL;;)
    {
      size = evaluate(u, residual);
      if (size <= std::max(telling, task.tolerance) * reference)
        return;
      solver->solve(residual, step, 1e-4);
      const double length = norm(ranks, step) / norm(ranks, u);
      const bool shrinks = length < 0.5 * last;
      if (!shrinks && !(length <= bearable))
        fail_at_round_off();
      combine(1., u, -1., step);
      report.noise = shrinks ? 0. : length;
      if (!shrinks || length <= negligible)
        return;
      last = length;
    }
  }

  [[noreturn]] void fail_at_round_off() const
  {
    throw RoundOffFailure(fmt::format("the linear equations are too ill-conditioned to be "
                                      "solved; their residual stays at {:.2e}.",
                                      size));
  }

  [[noreturn]] void fail(const std::string &what) const
  {
    throw SharedFailure(fmt::format(
        "Newton's method {}; the residual is {:.2e}. Try an Initial condition nearer to the "
        "solution, a finer first mesh, or more Solver/Max Newton steps.",
        what, size));
  }

  const Newton &settings;
  const NewtonTask &task;
  Operator &form;
  Communicator ranks;
  double time;
  Vector &u;
  /// Only for a step in pseudo-time.
  const Vector before;
  const double first_norm;
  const bool is_linear;
  SolveReport &report;
  std::optional<LinearSolver> solver;
  std::optional<FreeConstant> constant;
  Vector residual;
  Vector step;
  unsigned steps = 0;
  double size = 0.;
  /// The norm of the Jacobian times u.
  double terms = 0.;
  bool is_solved_by_zero = false;
  double first_reference = 0.;
  double reference = 0.;
  double forcing = is_linear ? 0. : 1e-2;
};
} // namespace

void iterate_newton(const Newton &settings, const NewtonTask &task, Operator &form,
                    const double time, Vector &u, SolveReport &report)
{
  NewtonIteration(settings, task, form, time, u, report).run();
}
} // namespace residua
