#include "shocks/steady_capturing.h"

#include "shocks/limiter.h"

namespace residua
{
namespace
{
/// A flow on the verge of subsonic could gain and lose its dissipation for ever, and so could a
/// cell on the verge of vacuum. After so many steps it only rises.
constexpr unsigned steps_to_settle = 50;
/// A slower stream starts without a shock to speak of.
constexpr double fast_mach = 0.5;
/// The first-order solution is near enough once its residual has fallen to this share.
constexpr double first_order_drop = 0.05;
} // namespace

SteadyCapturing::SteadyCapturing(Operator &form_, const double time_, const double precision_)
  : form(form_)
  , time(time_)
  , precision(precision_)
  , sensor(form)
{
  sensor.spare_subsonic_flow(true);
}

void SteadyCapturing::saturate(const Vector &u)
{
  sensor.saturate(u, time);
  phase = Phase::first_order;
  residual = 0.;
  steps = troubled_steps = 0;
}

void SteadyCapturing::start(Vector &u, const bool is_far)
{
  if (!Limiter(form).limit(u))
    return;
  const bool acts = sensor.sense(u, time).total > 0.;
  phase = acts ? Phase::following : Phase::idle;
  if (acts && is_far && form.problem().mach > fast_mach)
    saturate(u);
}

double SteadyCapturing::follow(const Vector &u, const Step &step)
{
  troubled_steps = form.space().ranks().any(!step.troubled.empty()) ? troubled_steps + 1 : 0;
  steps += phase != Phase::first_order ? 1 : 0;
  if (phase == Phase::frozen && troubled_steps == 0)
    return 0.;
  residual = std::max(residual, step.residual);
  if (phase == Phase::first_order && step.residual > first_order_drop * residual)
    return 0.;

  const bool is_late = steps > steps_to_settle;
  sensor.spare_subsonic_flow(rescues == 0 && !is_late);
  const double change =
      sensor
          .sense(u, time, is_late ? ShockSensor::Memory::lasting : ShockSensor::Memory::fading,
                 step.troubled)
          .total;
  phase = change == 0.                         ? Phase::idle
          : change < precision && step.is_long ? Phase::frozen
                                               : Phase::following;
  return change;
}

bool SteadyCapturing::has_stalled() const
{
  return phase != Phase::first_order && (steps > steps_to_settle + 25 || troubled_steps > 15);
}

double SteadyCapturing::gain() const
{
  return power(3, static_cast<int>(rescues));
}

bool SteadyCapturing::rescue(Vector &u)
{
  // If so many have not helped, the flow itself has a vacuum.
  constexpr unsigned most_rescues = 3;
  if (rescues == most_rescues)
    return false;
  ++rescues;
  sensor.amplify(gain());
  sensor.be_careful();
  Limiter(form).limit(u);
  saturate(u);
  return true;
}
} // namespace residua
