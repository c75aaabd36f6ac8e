#include "accuracy/companion.h"

#include "base/ledger.h"
#include "operator/initial_state.h"
#include "shocks/limiter.h"
#include "space/transfer.h"

namespace residua
{
namespace
{
/// One degree more for a Galerkin method. Forward Euler becomes Heun's method; the other explicit
/// ones gain by shorter steps.
TimeMethod better_than(const TimeMethod &method)
{
  if (const auto *galerkin = std::get_if<GalerkinMethod>(&method))
  {
    const unsigned degree = galerkin->degree + (galerkin->continuous ? 2 : 1);
    return GalerkinMethod{degree, false, right_radau_rule(degree + 1)};
  }
  const ExplicitMethod heun = {{{{1., 0., 1.}}, {{0.5, 0.5, 0.5}}}};
  return std::get<ExplicitMethod>(method).stages.size() > 1 ? method : heun;
}
} // namespace

/// One degree more adds nothing to a solution that is symmetric about each box. That is likely only
/// on a few cells, where a second degree costs little.
int Companion::degrees_above(const Operator &first_form)
{
  constexpr std::size_t few = 64;
  const Space &space = first_form.space();
  return !space.has_simplices() && space.ranks().count(space.mesh().owned) <= few ? 2 : 1;
}

Companion::Companion(const Operator &first_form, const int degrees, const TimeMethod &first_method,
                     const Newton &newton, Vector &values_)
  : first_space(first_form.space())
  , form(Operator::of_method(first_form.problem(), raised(first_space, degrees)))
  , method(better_than(first_method))
  , values(values_)
  , stepper(make_stepper(method, form, newton, effort))
{
}

std::optional<double> Companion::start(const Formula &initial_condition)
{
  const Projection first = initial_state(form, initial_condition);
  values = first.u;
  if (form.problem().is_limited())
    Limiter(form).limit(values);
  if (form.space().ranks().any(!first.blind_cells.empty()))
    return std::nullopt;
  return root_of_sum(form.space().ranks(), first.squared_errors);
}

Vector Companion::embedded(const Vector &u) const
{
  Vector result;
  DegreeTransfer<double>::interpolate(first_space, u, form.space(), result);
  return result;
}

void Companion::take(const Vector &u, const int degrees, const double time)
{
  DegreeTransfer<double>::interpolate(*raised(first_space, degrees), Vector(u), form.space(),
                                      values);
  form.conform(time, values);
  if (form.problem().is_limited())
    Limiter(form).limit(values);
}

double Companion::follow(const Stride &stride, ErrorNorm &norm, DataSchedule &schedule,
                         const double noise)
{
  return std::holds_alternative<GalerkinMethod>(method) ? follow_implicitly(stride, norm, noise)
                                                        : follow_explicitly(stride, norm, schedule);
}

/// The first solution's change within the step is a good start. Some iteration is always done, so
/// that a small distance can grow.
double Companion::follow_implicitly(const Stride &stride, ErrorNorm &norm, const double noise)
{
  const Interval step = stride.steps.back();
  const LineRule rule = gauss_rule(std::get<GalerkinMethod>(method).degree + 1);
  const Vector start = embedded(stride.start);
  std::vector<Vector> changes;
  for (const double s : rule.points)
    combine(1., changes.emplace_back(embedded(stride.stepper.within(stride.start, s).value())), -1.,
            start);
  stepper->expect(changes);

  double first = 0.;
  std::size_t calls = 0;
  const auto excess = [&](const Vector &residual)
  {
    const double size = algebraic_estimate_in_step(form, stride.weights, residual);
    if (calls++ < rule.points.size())
      first = std::max(first, size);
    return size > 0. ? size / std::min(noise, 0.1 * first) : 0.;
  };
  previous.swap(values);
  stepper->advance(previous, step, excess, values);

  double mean = 0.;
  for (std::size_t k = 0; k < rule.points.size(); ++k)
  {
    Vector &u = changes[k];
    combine(1., u, 1., start);
    Vector distance = stepper->within(previous, rule.points[k]).value();
    combine(1., distance, -1., u);
    mean += rule.weights[k] * std::pow(norm.of(form, u, distance, step.at(rule.points[k])), 2);
  }
  return mean;
}

double Companion::follow_explicitly(const Stride &stride, ErrorNorm &norm, DataSchedule &schedule)
{
  const Interval whole = stride.whole();
  double longest = 0.;
  for (const Interval &step : stride.steps)
    longest = std::max(longest, step.length() / 1.5);
  for (double time = whole.start; time < whole.end;)
  {
    const double length = std::min(longest, stepper->stable_step(values, time));
    if (!(length > 1e-2 * longest))
      throw SharedFailure("the second solution needs far shorter steps than the first.");
    const double steps = std::ceil((whole.end - time) / length);
    const Interval step =
        schedule.visible_part({time, steps > 1. ? time + (whole.end - time) / steps : whole.end});
    previous.swap(values);
    stepper->advance(previous, step, nullptr, values);
    time = step.end;
  }
  const Vector u = embedded(stride.reached);
  Vector distance = values;
  combine(1., distance, -1., u);
  return std::pow(norm.of(form, u, distance, whole.end), 2);
}

double Companion::estimate(const NormWeights &weights)
{
  if (!indicator)
    indicator.emplace(form, form.problem().data.end_time, 1);
  StepResidual residual;
  stepper->residual(previous, values, residual);
  return indicator->estimate(residual, weights).space.total;
}

void Companion::keep(Ledger &ledger)
{
  ledger.within("companion/", [&] { stepper->keep(ledger); });
}
} // namespace residua
