#include "base/shared_failure.h"
#include "operator/penalty_guard.h"
#include "shocks/limiter.h"
#include "shocks/positivity.h"
#include "shocks/shock_sensor.h"
#include "time/stage_system.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace residua
{
namespace
{
/// Newton's method on the equations of a step. It keeps a Jacobian while that converges fast.
class ImplicitStepper : public Stepper
{
public:
  ImplicitStepper(const GalerkinMethod &method, Operator &form_, const Newton &settings_,
                  Effort &effort_)
    : form(form_)
    , basis(method)
    , system(basis, form, settings_.linear)
    , settings(settings_)
    , effort(effort_)
    , scales(form)
    , is_constant(form.problem().has_constant_jacobian())
    , z(basis.size * form.space().size())
  {
    // No limiter acts within a long step, so an expansion could empty a cell.
    if (form.problem().capturing)
      sensor.emplace(form).be_careful();
    if (Diffusivities::may_degenerate(form.problem()))
      guard.emplace(form);
  }

  void expect(const std::vector<Vector> &changes) override
  {
    const LineRule rule = gauss_rule(basis.size);
    const std::size_t length = form.space().size();
    z.assign(z.size(), 0.);
    for (unsigned j = 0; j < basis.size; ++j)
      for (unsigned k = 0; k < basis.size; ++k)
        add_multiple(z.data() + j * length, rule.weights[k] * legendre(j, rule.points[k]),
                     changes[k].data(), length);
    is_expected = true;
  }

  void advance(const Vector &u, const Interval step, const Excess &excess, Vector &next) override
  {
    system.begin(u, step);
    form.follow_flow(u, step.start);
    if (guard)
      guard->fit(u, step.end, PenaltyGuard::Change::any);
    if (sensor)
    {
      sensor->sense(u, step.start);
      // What has passed a shock says nothing of what is to come.
      if (form.dissipation().has_shocks)
        solved.reset();
    }
    const bool is_predicted = std::exchange(is_expected, false) || predict(step);
    solved.reset();
    system.hold_boundary_values(z);
    size = evaluate(z);
    if (!std::isfinite(size) && is_predicted)
    {
      z.assign(z.size(), 0.);
      system.hold_boundary_values(z);
      size = evaluate(z);
    }
    if (!std::isfinite(size))
      throw StepFailure("the residual is not finite. Check that the source, the coefficients and "
                        "the boundary data are defined everywhere.");
    do
    {
      first_size = size;
      iterate(scales.norm(u), step.end, settings.tolerance ? nullptr : excess);
    } while (guard && must_iterate_again(step.end));
    close_balance();
    system.combine_stages(1., z, basis.trial(1.), next);
    if (form.problem().is_limited()
            ? !Limiter(form).limit(next)
            : find_violation(form.problem(), form.space(), next, false).has_value())
      throw bad_state(form, next);
    measure_outflow(step);
    solved = step;
  }

  const std::vector<double> &outflow() const override { return lost; }

  void residual(const Vector &u, const Vector & /*next*/, StepResidual &result) override
  {
    const LineRule &rule = basis.method.rule;
    const unsigned top = basis.size;
    result.length = solved->length();
    result.rates.resize(top + 1);
    result.stores.clear();
    if (form.problem().capacity.depends_on_state())
    {
      for (const double s : basis.nodes)
        result.stores.push_back(
            {solved->at(s), within(u, s).value(), std::vector<double>(top + 1)});
      result.stores.push_back({solved->start, u, std::vector<double>(top + 1)});
    }
    for (unsigned j = 0; j <= top; ++j)
    {
      // The last polynomial sees only the jump.
      std::vector<double> factors = j < top ? basis.derivative[j] : basis.trial(0.);
      for (double &factor : factors)
        factor *= (j < top ? 1. : legendre(top, 0.)) / result.length;
      system.combine_stages(0., z, factors, result.rates[j]);
      for (unsigned k = 0; !result.stores.empty() && k < top; ++k)
        for (unsigned l = 0; l < top; ++l)
        {
          result.stores[k].shares[j] += factors[l] * basis.from_nodes[l][k];
          result.stores[top].shares[j] -= factors[l] * basis.from_nodes[l][k];
        }
    }

    // c is taken for a polynomial of the degree of U.
    double square = 0.;
    for (std::size_t k = 0; k < rule.points.size(); ++k)
      square += rule.weights[k] * std::pow(legendre(top, rule.points[k]), 2);
    result.samples.resize(rule.points.size());
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      StepResidual::Sample &sample = result.samples[k];
      sample.time = solved->at(rule.points[k]);
      system.combine_stages(1., z, basis.trial(rule.points[k]), sample.state);
      if (sensor)
        Limiter(form).limit(sample.state);
      sample.shares = basis.test(k);
      sample.shares.push_back(
          basis.method.continuous ? rule.weights[k] * legendre(top, rule.points[k]) / square : 0.);
    }
  }

  /// That is the gap's length, times the difference there between c and its polynomial through the
  /// points. It is of higher order than the jump unless the data jump within the gap.
  void add_missed_data(StepResidual &result) override
  {
    const std::vector<double> &points = basis.method.rule.points;
    // Data that switch at the very end of a step are not missed.
    constexpr double inset = 1e-6;
    for (const auto &[s, gap] :
         {std::pair(inset, points.front()), std::pair(1. - inset, 1. - points.back())})
    {
      if (gap < inset)
        continue;
      const double share = gap * legendre(basis.size, 0.);
      for (std::size_t k = 0; k < points.size(); ++k)
      {
        double lagrange = 1.;
        for (const double other : points)
          lagrange *= other != points[k] ? (s - other) / (points[k] - other) : 1.;
        result.samples[k].shares.back() -= share * lagrange;
      }
      StepResidual::Sample &sample = result.samples.emplace_back();
      sample.time = solved->at(s);
      system.combine_stages(1., z, basis.trial(s), sample.state);
      if (sensor)
        Limiter(form).limit(sample.state);
      sample.shares.resize(basis.size);
      sample.shares.push_back(share);
    }
  }

  Vector storing(const Vector & /*next*/, const double s) const override
  {
    std::vector<double> factors(basis.size);
    for (unsigned i = 0; i < basis.size; ++i)
      add_multiple(factors.data(), legendre(i, s) / solved->length(), basis.derivative[i].data(),
                   basis.size);
    Vector rate;
    system.combine_stages(0., system.stored_change(z), factors, rate);
    return rate;
  }

  std::optional<Vector> within(const Vector &u, const double s) const override
  {
    Vector state;
    system.combine_stages(0., z, basis.trial(s), state);
    combine(1., state, 1., u);
    return state;
  }

private:
  /// Carries the last polynomial on into this step, which follows the last or repeats it.
  bool predict(const Interval step)
  {
    const bool follows = solved && solved->end == step.start;
    if (!solved || !(follows || solved->start == step.start) ||
        step.length() > 2. * solved->length())
    {
      z.assign(z.size(), 0.);
      return false;
    }
    const LineRule rule = gauss_rule(basis.size + 1);
    DenseMatrix shift = zero_matrix(basis.size, basis.size);
    const std::vector<double> at_end = basis.trial(1.);
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      const std::vector<double> values =
          basis.trial((step.at(rule.points[k]) - solved->start) / solved->length());
      for (unsigned i = 0; i < basis.size; ++i)
        for (unsigned j = 0; j < basis.size; ++j)
          shift[i][j] += rule.weights[k] * legendre(i, rule.points[k]) *
                         (values[j] - (follows ? at_end[j] : 0.));
    }
    trial.clear();
    for (const std::vector<double> &row : shift)
    {
      system.combine_stages(0., z, row, stage);
      trial.insert(trial.end(), stage.begin(), stage.end());
    }
    z.swap(trial);
    return true;
  }

  /// One shift closes that of a linear problem.
  void close_balance()
  {
    constexpr int most_shifts = 12;
    double last = system.balance(residuals, z);
    for (int shifts = 1; form.problem().balances && !is_constant && shifts < most_shifts; ++shifts)
    {
      system.residual(z, residuals);
      const double before = std::exchange(last, system.balance(residuals, z));
      if (!(last < 0.7 * before) || last < 1e-8 * before)
        return;
    }
  }

  void measure_outflow(const Interval step)
  {
    const LineRule &rule = basis.method.rule;
    lost.assign(form.tracked_components(), 0.);
    for (std::size_t k = 0; !lost.empty() && k < rule.points.size(); ++k)
    {
      std::vector<double> rates(lost.size());
      system.combine_stages(1., z, basis.trial(rule.points[k]), stage);
      form.integrate(
          stage, step.at(rule.points[k]), [](unsigned /*batch*/, Pack * /*integrals*/) {},
          rates.data());
      add_multiple(lost.data(), rule.weights[k] * step.length(), rates.data(), lost.size());
    }
  }

  /// Adds dissipation where the shocks have gone within the step. Returns whether that is much.
  bool follow_shocks(const double time)
  {
    system.combine_stages(1., z, basis.trial(1.), stage);
    if (!Limiter(form).limit(stage))
      return true;
    const double change = sensor->sense(stage, time, ShockSensor::Memory::lasting).greatest;
    if (change > 0. && !std::isfinite(size = evaluate(z)))
      fail("has left the states for which the equation is defined");
    return change > 0.2;
  }

  /// For a diffusivity that depends on the state. The penalty may have to follow it; and if it
  /// grows with the jumps, the first residual may have been too large to measure by.
  bool must_iterate_again(const double time)
  {
    system.combine_stages(1., z, basis.trial(1.), stage);
    if (!guard->fit(stage, time, PenaltyGuard::Change::rise))
      return !settings.tolerance &&
             first_size > 1e4 * std::max(size, system.reference_size(scales));
    size = evaluate(z);
    return true;
  }

  double evaluate(const Vector &state)
  {
    system.residual(state, residuals);
    return scales.norm(residuals);
  }

  /// The factor by which the residual must still fall.
  double remaining(const double goal, const Excess &excess)
  {
    if (size <= goal || !excess)
      return size <= goal ? 1. : goal / size;
    double square = 0.;
    const std::size_t length = residuals.size() / basis.size;
    for (unsigned i = 0; i < basis.size; ++i)
    {
      stage.assign(residuals.data() + i * length, residuals.data() + (i + 1) * length);
      square += std::pow(excess(stage), 2);
    }
    return std::max(goal / size, 1. / std::sqrt(square));
  }

  void iterate(const double magnitude, const double end, const Excess &excess)
  {
    const double goal = settings.tolerance.value_or(excess ? Newton::tolerance_under_indicator
                                                           : Newton::default_tolerance) *
                        std::max(size, system.reference_size(scales));
    bool is_exact = system.is_linearised() ? is_constant : system.linearise(z);
    bool follows = sensor && !sensor->is_calm();
    double wanted = remaining(goal, excess);
    for (unsigned steps = 0; wanted < 1.; ++steps)
    {
      if (steps == settings.max_steps)
        fail(fmt::format("has not converged in {} steps", steps));
      const double before = size;
      const double reduction = std::max(0.5 * wanted, is_constant ? 0. : forcing);
      solve(reduction);
      if (is_constant)
      {
        // The true residual may stall at round-off, where the solver's own went on.
        combine(1., z, -1., update);
        system.apply(update, trial);
        combine(1., residuals, -1., trial);
        size = scales.norm(residuals);
        wanted = reduction * before <= goal ? 1. : remaining(goal, excess);
        continue;
      }

      const double change = scales.norm(update) / (magnitude + scales.norm(z));
      const bool is_round_off = change <= (is_exact ? 1e-9 : 1e-14);
      const bool has_fallen = take_step(is_exact && !is_round_off);
      if (is_round_off && size > 0.5 * before)
        return;
      if (is_exact && !has_fallen && !cross_peaks())
        fail("finds no step that lowers the residual");

      const double contraction = size / before;
      forcing = std::clamp(0.3 * contraction, 1e-6, 0.03);
      follows = follows && steps < 8 && follow_shocks(end);
      wanted = remaining(goal, excess);
      constexpr int cheaper_than_a_jacobian = 5;
      is_exact = wanted < 1. && contraction > 2. * reduction &&
                 std::pow(contraction, cheaper_than_a_jacobian) > wanted && system.linearise(z);
    }
  }

  void solve(const double reduction)
  {
    try
    {
      effort.linear_iterations = system.solve(z, residuals, update, reduction);
    }
    catch (const SharedFailure &error)
    {
      if (is_constant)
        throw;
      throw StepFailure(error.what());
    }
    effort.all_linear_iterations += effort.linear_iterations;
    ++effort.newton_steps;
  }

  /// Changes nothing unless the residual falls.
  bool take_step(const bool may_damp)
  {
    kept.swap(residuals);
    for (int halvings = 0; halvings < (may_damp ? 7 : 1); ++halvings)
    {
      assign(trial, -std::ldexp(1., -halvings), update);
      trial = system.moved(z, std::move(trial));
      if (const double trial_size = evaluate(trial); trial_size < size)
      {
        z.swap(trial);
        size = trial_size;
        return true;
      }
    }
    kept.swap(residuals);
    return false;
  }

  /// The residual may have to rise while nodes enter or leave a latent heat.
  bool cross_peaks()
  {
    if (!form.problem().capacity.depends_on_state())
      return false;
    assign(trial, -1., update);
    z = system.moved(z, std::move(trial));
    return std::isfinite(size = evaluate(z));
  }

  [[noreturn]] static void fail(const std::string &what)
  {
    throw StepFailure("Newton's method " + what +
                      ". Check whether the solution blows up here, or try a finer mesh.");
  }

  Operator &form;
  std::optional<ShockSensor> sensor;
  std::optional<PenaltyGuard> guard;
  std::vector<double> lost;
  const TimeBasis basis;
  StageSystem system;
  const Newton &settings;
  Effort &effort;
  Scales scales;
  bool is_constant;
  /// The step to which z belongs.
  std::optional<Interval> solved;
  Vector z;
  bool is_expected = false;
  Vector residuals;
  double size = 0.;
  /// When the present iteration began.
  double first_size = 0.;
  /// How far the linear systems are solved.
  double forcing = 1e-2;
  Vector update;
  Vector trial;
  Vector kept;
  Vector stage;
};
} // namespace

std::unique_ptr<Stepper> implicit_stepper(const GalerkinMethod &method, Operator &form,
                                          const Newton &settings, Effort &effort)
{
  return std::make_unique<ImplicitStepper>(method, form, settings, effort);
}
} // namespace residua
