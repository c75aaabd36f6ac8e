#include "solver/nonlinear_solve.h"

#include "base/shared_failure.h"
#include "operator/penalty_guard.h"
#include "solver/continuation.h"
#include "solver/noise.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
class NonlinearSolve
{
public:
  NonlinearSolve(const Newton &settings_, const NewtonTask &task_, Operator &form_,
                 const double time_, Vector &u_)
    : settings(settings_)
    , task(task_)
    , form(form_)
    , ranks(form.space().ranks())
    , time(time_)
    , u(u_)
    , start(u)
  {
    if (!Diffusivities::may_degenerate(form.problem()))
      return;
    diffusivities.emplace(form);
    guard.emplace(form);
    negative = diffusivities->find_negative_data(time);
    if (!negative.empty())
      fail();
  }

  SolveReport run()
  {
    // Where K varies, its value at 0 says nothing of the solution.
    const bool trusts_start = norm(ranks, start) > 0. || !diffusivity_varies();
    if (trusts_start && converges_from(start))
      return report;
    Continuation continuation(settings, form, time, report);
    if (continuation.start_from_boundary_data() && converges_from(continuation.state()))
      return found(trusts_start ? "from the boundary data" : "");
    if (!trusts_start && converges_from(start))
      return report;
    const Vector from_boundary = continuation.state();
    if (continuation.follow() && converges_from(continuation.state()))
      return found("by continuation from a constant diffusivity");
    if (marches_from(trusts_start && std::isfinite(residual_of(start)) ? start : from_boundary))
      return found("by steps in pseudo-time");
    fail();
  }

private:
  bool diffusivity_varies() const
  {
    if (!diffusivities)
      return false;
    const std::vector<double> flat = diffusivities->means(start, time);
    const std::vector<double> rough = diffusivities->means(noise<double>(form.space()), time);
    return !std::equal(flat.begin(), flat.end(), rough.begin(),
                       [](const double a, const double b)
                       { return std::abs(a - b) <= 1e-10 * std::abs(b); });
  }

  double residual_of(const Vector &state) const
  {
    Vector residual;
    form.residual(state, time, residual);
    return norm(ranks, residual);
  }

  bool converges_from(const Vector &state)
  {
    form.conform(time, u = state);
    bool has_failed = false;
    try
    {
      if (guard)
        guard->fit(u, time, PenaltyGuard::Change::any);
      iterate_newton(settings, task, form, time, u, report);
      // A root that the guard would not have allowed may be a false one.
      while (guard && guard->fit(u, time, PenaltyGuard::Change::rise))
      {
        form.conform(time, u = state);
        iterate_newton(settings, task, form, time, u, report);
      }
      // An adaptive run refines there by itself.
      if (guard && guard->is_exhausted() && !task.adapts)
        throw SharedFailure("a cell at a boundary hardly conducts, compared with the boundary "
                            "itself. Use a finer mesh there, or an Adaptivity/Strategy.");
    }
    catch (const SharedFailure &error)
    {
      first_failure = first_failure.empty() ? error.what() : first_failure;
      has_failed = true;
    }
    if (!note_negative_diffusivity(u) && !has_failed)
      return true;
    // A checkpoint may be written at any time.
    u = start;
    return false;
  }

  /// Returns whether the state has one.
  bool note_negative_diffusivity(const Vector &state, const double share = Diffusivities::round_off)
  {
    const std::string place = diffusivities ? diffusivities->find_negative(state, time, share) : "";
    negative = negative.empty() ? place : negative;
    return !place.empty();
  }

  /// Steps of backward Euler, which grow while they are easy. Newton's method gets its turn
  /// whenever the residual has fallen far.
  bool marches_from(Vector state)
  {
    form.conform(time, state);
    double next_turn = residual_of(state);
    double inertia = next_turn / mass_of_a_change(state);
    next_turn *= 1e-3;
    constexpr unsigned most_failures = 20;
    for (unsigned steps = 0, failures = 0;
         steps < settings.max_pseudo_steps && failures < most_failures && std::isnormal(inertia);
         ++steps)
    {
      const unsigned newton_steps = report.newton_steps;
      Vector next = state;
      if (guard)
        guard->fit(state, time, PenaltyGuard::Change::any);
      try
      {
        iterate_newton(settings, {"pseudo-time", 1e-2, 8, nullptr, inertia}, form, time, next,
                       report);
      }
      catch (const SharedFailure &)
      {
        ++failures;
        inertia *= 8.;
        continue;
      }
      if (note_negative_diffusivity(next, Diffusivities::passing_share))
        return false;
      state.swap(next);
      inertia /= report.newton_steps - newton_steps <= 2 ? 4. : 1.5;
      if (const double size = residual_of(state); size <= next_turn)
      {
        if (converges_from(state))
          return true;
        next_turn = 1e-3 * size;
        failures += most_failures / 4;
      }
    }
    return false;
  }

  /// The norm of M v, for a v that is a tenth of the state, or of its reference values.
  double mass_of_a_change(Vector state) const
  {
    if (norm(ranks, state) == 0.)
    {
      state.assign(state.size(), 1.);
      Scales(form).multiply(state);
    }
    form.multiply_by_mass(state);
    return 0.1 * norm(ranks, state);
  }

  SolveReport found(const std::string &way)
  {
    report.fallback = way;
    return report;
  }

  [[noreturn]] void fail() const
  {
    if (!negative.empty())
      throw SharedFailure("no solution was found at which the diffusivity is positive: " +
                          negative + ". " + std::string(Diffusivities::advice));
    throw SharedFailure(first_failure +
                        "\nNeither a start from the boundary data, continuation nor "
                        "pseudo-time has helped. There may be no steady state.");
  }

  const Newton &settings;
  const NewtonTask &task;
  Operator &form;
  Communicator ranks;
  double time;
  Vector &u;
  const Vector start;
  std::optional<Diffusivities> diffusivities;
  std::optional<PenaltyGuard> guard;
  SolveReport report;
  std::string first_failure;
  /// The first negative diffusivity that an attempt has ended at.
  std::string negative;
};
} // namespace

SolveReport solve_nonlinear(const Newton &settings, const NewtonTask &task, Operator &form,
                            const double time, Vector &u)
{
  return NonlinearSolve(settings, task, form, time, u).run();
}
} // namespace residua
