#include "base/ledger.h"
#include "shocks/limiter.h"
#include "shocks/positivity.h"
#include "shocks/shock_sensor.h"
#include "space/lanes.h"
#include "time/stages.h"

#include <cmath>

namespace residua
{
namespace
{
class CellwiseStages : public Stages
{
public:
  CellwiseStages(const ExplicitMethod &method_, Operator &form_, Effort &effort_)
    : method(method_)
    , form(form_)
    , space(form.space())
    , batches(space.batches<double>().cells)
    , effort(effort_)
    , starts(1, 0)
    , limiter(form)
  {
    if (form.problem().capturing)
      sensor.emplace(form_);
    form_.dissipation().is_split_off = true;
    for (const CellBatch &batch : batches)
      starts.push_back(starts.back() + space.block_size(batch.degree));
    y.resize(starts.back());
  }

  void advance(const Vector &u, const Interval step, Vector &next,
               std::vector<double> &lost) override
  {
    next.resize(u.size());
    tau = step.length();
    sense(u, step.start);
    // The registers' times, as fractions of the step, and what has flowed out on the way to them.
    std::array<double, 2> at = {};
    const std::size_t tracked = form.tracked_components();
    lost.assign(tracked, 0.);
    std::vector<double> lost_by_y = lost;
    for (const ExplicitMethod::Stage &stage : method.stages)
    {
      const bool is_first = &stage == method.stages.data();
      const Vector &x = is_first ? u : next;
      std::vector<double> rates(tracked);
      magnitude = 0.;
      is_admissible = true;
      form.integrate(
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
    limiter.complete(next);
  }

  Vector rate(const Vector &u, const Interval step) const override
  {
    Vector result(u.size());
    form.integrate(u, step.at(1.),
                   [&](const unsigned b, Pack *integrals)
                   {
                     form.mass().divide(b, integrals);
                     CellLanes<double>::store(space, batches[b], integrals, result);
                   });
    assign(result, -1., result);
    return result;
  }

  void divide_by_mass(const Vector & /*u*/, Vector &d) const override
  {
    const Vector mass = form.mass().diagonal(space);
    std::transform(d.begin(), d.end(), mass.begin(), d.begin(), std::divides());
  }

  void keep(Ledger &ledger) override
  {
    ledger.keep("explicit/calm steps", calm_steps);
    ledger.keep("explicit/has failed", has_failed);
    if (sensor)
      sensor->keep(ledger);
  }

private:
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
    const CellDiffusion *const viscosity = form.dissipation().viscosity.get();
    const bool acts = viscosity != nullptr && viscosity->acts_on(b);
    if (acts && form.cell_mapping(b).is_affine())
      viscosity->diffuse(b, time, values);
    else if (acts)
    {
      const unsigned m = space.components();
      const unsigned nodes = space.block_size(batches[b].degree) / m;
      Pack *means = room(scratch, 2 * m);
      cell_means(form, b, values, means);
      viscosity->diffuse(b, time, values);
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
    if (form.problem().bounds || (sensor && (!sensor->is_calm() || has_failed)))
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
  Effort &effort;

  /// The present step's length.
  double tau = 0.;
  /// Each batch has the entries of y from its start to the next.
  std::vector<std::size_t> starts;
  BasicVector<Pack> y;
  std::vector<Pack> scratch;
  /// The sum of the sizes of the entries of X.
  Pack magnitude = 0.;
  bool is_admissible = true;

  std::optional<ShockSensor> sensor;
  Limiter limiter;
  unsigned calm_steps = 0;
  bool has_failed = false;
};
} // namespace

std::unique_ptr<Stages> cellwise_stages(const ExplicitMethod &method, Operator &form,
                                        Effort &effort)
{
  return std::make_unique<CellwiseStages>(method, form, effort);
}
} // namespace residua
