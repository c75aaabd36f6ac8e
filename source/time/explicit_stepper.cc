#include "base/ledger.h"
#include "base/shared_failure.h"
#include "operator/penalty_guard.h"
#include "shocks/limiter.h"
#include "shocks/positivity.h"
#include "shocks/shock_sensor.h"
#include "solver/noise.h"
#include "solver/unknowns.h"
#include "space/lanes.h"
#include "time/continuous_stages.h"
#include "time/stable_step.h"
#include "time/stepper.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace residua
{
namespace
{
class ExplicitStepper : public Stepper
{
public:
  ExplicitStepper(const ExplicitMethod &method_, const Operator &form_, const double end_time_,
                  Effort &effort_)
    : method(method_)
    , form(form_)
    , space(form.space())
    , batches(space.batches<double>().cells)
    , end_time(end_time_)
    , effort(effort_)
    , limit(form, method, end_time)
    , starts(1, 0)
    , limiter(form)
  {
    if (form.problem().capturing)
      sensor.emplace(form);
    if (Diffusivities::may_degenerate(form.problem()) && !form.continuity())
      guard.emplace(form);
    form.dissipation().is_split_off = true;
    if (form.continuity())
      continuous.emplace(method, form);
    for (const CellBatch &batch : batches)
      starts.push_back(starts.back() + space.block_size(batch.degree));
    y.resize(starts.back());
  }

  /// While the limit hardly changes, it is found ever more seldom.
  double stable_step(const Vector &u, const double time) override
  {
    if (guard)
      guard->fit(u, time, PenaltyGuard::Change::weights);
    const bool is_guarded = guard && guard->acts();
    if (stable > 0. && !is_guarded && (form.problem().has_constant_jacobian() || ++calls < wait))
      return stable;
    // The guard doubles the penalty on one of a cell's two faces.
    const double share = is_guarded ? 2. / 3. : 1.;
    const double before = std::exchange(stable, share * limit.at(u, time));
    wait = std::abs(stable / before - 1.) < 0.01 ? std::min(2 * wait, 8U) : 1;
    calls = 0;
    return stable;
  }

  /// The bound is on the safe side, so the eigenvalues of M^-1 A decide.
  void check_stability(const Vector &u, const Interval step, const double safe) override
  {
    if (step.length() < 1.05 * verified * safe)
      return;
    form.follow_flow(u, step.start);
    Jacobian<double> jacobian = linearise(form, u, step.start);
    Vector scale = form.mass().diagonal(space);
    for (double &entry : scale)
      entry = 1. / std::sqrt(entry);
    const auto unscale = [&](Vector &x)
    { std::transform(x.begin(), x.end(), scale.begin(), x.begin(), std::divides()); };
    const auto product = [&](Vector x, Vector &result)
    {
      multiply(x.data(), scale.data(), x.size());
      jacobian.apply(x, result);
      if (continuous)
        unscale(result = continuous->mass.solve(result));
      else
        multiply(result.data(), scale.data(), result.size());
    };
    const Unknowns unknowns(form);
    Vector start = unknowns.function_of(noise<double>(space.ranks(), unknowns.size()));
    if (!unknowns.are_the_entries())
      unscale(start);
    constexpr unsigned arnoldi_steps = 40;
    const double steps = (end_time - step.start) / step.length();
    for (const auto lambda : ritz_values<double>(space.ranks(), product, start, arnoldi_steps))
    {
      const std::complex<double> z = -step.length() * lambda;
      const double growth = std::log(amplification(method, z)) - std::max(0., z.real());
      if (growth > std::log(1.1) || steps * growth > std::log(100.))
        throw SharedFailure(
            fmt::format("the step {:.4g} is beyond the scheme's stability limit. A stable step is "
                        "{:.3g}: set Time/Step to that or "
                        "to auto, or use an implicit scheme.",
                        step.length(), 0.995 * safe));
    }
    verified = step.length() / safe;
  }

  void advance(const Vector &u, const Interval step, const Excess & /*excess*/,
               Vector &next) override
  {
    next.resize(u.size());
    last = step;
    if (continuous)
    {
      continuous->advance(u, step, next);
      effort.stages += method.stages.size();
      if (!(norm(space.ranks(), next) < 1e100))
        throw bad_state(form, next);
      return;
    }
    sense(u, step.start);
    // The registers' times, as fractions of the step, and what has flowed out on the way to them.
    std::array<double, 2> at = {};
    const std::size_t tracked = form.problem().positives.empty() ? 0 : space.components();
    lost.assign(tracked, 0.);
    std::vector<double> lost_by_y = lost;
    for (const ExplicitMethod::Stage &stage : method.stages)
    {
      const bool is_first = &stage == method.stages.data();
      const Vector &x = is_first ? u : next;
      std::vector<double> rates(tracked);
      magnitude = 0.;
      is_admissible = true;
      form.residual(
          x, step.at(at[0]),
          [&](const unsigned b, Pack *integrals)
          { update(stage, is_first, b, integrals, x, next); },
          tracked > 0 ? rates.data() : nullptr);
      ++effort.stages;
      if (space.ranks().any(!is_admissible || !all_lanes(magnitude < 1e100)))
      {
        has_failed = true;
        if (sensor)
          sensor->be_careful();
        throw bad_state(form, next);
      }
      const auto advanced = [&](const double of_x, const double of_y, const double rate)
      {
        return std::array{stage.x[0] * of_x + stage.x[1] * of_y + stage.x[2] * rate,
                          stage.y[0] * of_x + stage.y[1] * of_y + stage.y[2] * rate};
      };
      at = advanced(at[0], at[1], 1.);
      for (std::size_t c = 0; c < tracked; ++c)
      {
        const auto [by_x, by_y] = advanced(lost[c], lost_by_y[c], step.length() * rates[c]);
        lost[c] = by_x;
        lost_by_y[c] = by_y;
      }
    }
  }

  const std::vector<double> &outflow() const override { return lost; }

  void residual(const Vector &u, const Vector &next, StepResidual &result) override
  {
    result.length = last.length();
    result.samples.resize(1);
    result.samples[0] = {last.at(1.), next, {1., 0.}};
    result.rates.resize(2);
    const Vector &rate = result.rates[0] =
        continuous ? continuous->rate(next, last) : rate_at(next, last.at(1.));

    // A method of order 1 jumps by the whole change, a better one by what the tangent misses.
    Vector &jump = result.rates[1];
    const double factor = legendre(1, 0.);
    jump = next;
    combine(factor / last.length(), jump, -factor / last.length(), u);
    if (method.stages.size() > 1)
      combine(1., jump, -factor, rate);
  }

  void keep(Ledger &ledger) override
  {
    ledger.keep("explicit/stable step", stable);
    ledger.keep("explicit/calls", calls);
    ledger.keep("explicit/wait", wait);
    ledger.keep("explicit/verified", verified);
    ledger.keep("explicit/calm steps", calm_steps);
    ledger.keep("explicit/has failed", has_failed);
    if (sensor)
      sensor->keep(ledger);
  }

private:
  Vector rate_at(const Vector &u, const double time) const
  {
    Vector rate(u.size());
    form.residual(u, time,
                  [&](const unsigned b, Pack *integrals)
                  {
                    form.mass().divide(b, integrals);
                    CellLanes<double>::store(space, batches[b], integrals, rate);
                  });
    assign(rate, -1., rate);
    return rate;
  }

  /// While all is calm, it looks only now and then.
  void sense(const Vector &u, const double time)
  {
    constexpr unsigned calm_steps_between_looks = 8;
    if (!sensor ||
        (sensor->is_calm() && ++calm_steps % calm_steps_between_looks != 0 && !has_failed))
      return;
    sensor->sense(u, time);
  }

  /// The added viscosity acts by itself, and so does not shorten the step.
  void capture(const unsigned b, const double time, Pack *values)
  {
    const CellViscosity &viscosity = form.dissipation().viscosity;
    if (viscosity.acts_on(b) && form.cell_mapping(b).is_affine())
      viscosity.diffuse(b, time, values);
    else if (viscosity.acts_on(b))
    {
      const unsigned m = space.components();
      const unsigned nodes = space.block_size(batches[b].degree) / m;
      Pack *means = room(scratch, 2 * m);
      cell_means(form, b, values, means);
      viscosity.diffuse(b, time, values);
      cell_means(form, b, values, means + m);
      for (unsigned i = 0; i < m * nodes; ++i)
        values[i] += means[i / nodes] - means[m + i / nodes];
    }
    is_admissible = limiter.limit(b, values) && is_admissible;
  }

  /// The loop is done with a batch's entries when it hands over their integrals, so X can change in
  /// place. Y stays in lanes.
  void update(const ExplicitMethod::Stage &stage, const bool is_first, const unsigned b,
              Pack *integrals, const Vector &x, Vector &next)
  {
    const std::size_t size = starts[b + 1] - starts[b];
    Pack *own_y = &y[starts[b]];
    const Pack *own_x = own_y;
    if (is_first)
      CellLanes<double>::load(space, batches[b], x, own_y);
    else if (stage.x[0] != 0. || stage.y[0] != 0.)
    {
      CellLanes<double>::load(space, batches[b], x, room(scratch, size));
      own_x = scratch.data();
    }

    form.mass().divide(b, integrals);
    const auto [xx, xy, xf] = stage.x;
    const auto [yx, yy, yf] = stage.y;
    const double tau = last.length();
    const bool keeps_y = stage.y == ExplicitMethod::Stage().y;
    Pack sum = 0.;
    for (std::size_t i = 0; i < size; ++i)
    {
      const Pack change = -tau * integrals[i];
      integrals[i] = xx * own_x[i] + xy * own_y[i] + xf * change;
      if (!keeps_y)
        own_y[i] = yx * own_x[i] + yy * own_y[i] + yf * change;
      sum += abs(integrals[i]);
    }
    magnitude += sum;
    if (sensor && (!sensor->is_calm() || has_failed))
      capture(b, std::abs(xf) * tau, integrals);
    else if (&stage == &method.stages.back())
      is_admissible = is_admissible &&
                      is_positive(form.problem(), integrals, size / space.components(), scratch);
    CellLanes<double>::store(space, batches[b], integrals, next);
  }

  const ExplicitMethod &method;
  const Operator &form;
  const Space &space;
  const std::vector<CellBatch> &batches;
  double end_time;
  Effort &effort;

  StableStep limit;
  double stable = 0.;
  unsigned calls = 0;
  unsigned wait = 1;
  /// The multiple of the safe step that has proved to be stable.
  double verified = 0.;

  Interval last;
  /// Each batch has the entries of y from its start to the next.
  std::vector<std::size_t> starts;
  BasicVector<Pack> y;
  std::vector<Pack> scratch;
  /// The sum of the sizes of the entries of X.
  Pack magnitude = 0.;
  bool is_admissible = true;
  std::vector<double> lost;

  std::optional<ShockSensor> sensor;
  std::optional<PenaltyGuard> guard;
  std::optional<ContinuousStages> continuous;
  Limiter limiter;
  unsigned calm_steps = 0;
  bool has_failed = false;
};
} // namespace

std::unique_ptr<Stepper> explicit_stepper(const ExplicitMethod &method, const Operator &form,
                                          const double end_time, Effort &effort)
{
  return std::make_unique<ExplicitStepper>(method, form, end_time, effort);
}
} // namespace residua
