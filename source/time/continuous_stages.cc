#include "time/continuous_stages.h"

namespace residua
{
namespace
{
/// A register's function, its values in the fixed nodes, and its time as a fraction of the step.
struct Content
{
  Vector u;
  Vector fixed;
  double at = 0.;
};

Content mix(const std::array<double, 3> &factors, Content x, const Content &y)
{
  combine(factors[0], x.u, factors[1], y.u);
  combine(factors[0], x.fixed, factors[1], y.fixed);
  x.at = factors[0] * x.at + factors[1] * y.at + factors[2];
  return x;
}
} // namespace

ContinuousStages::ContinuousStages(const ExplicitMethod &method_, const Operator &form_)
  : mass(form_)
  , method(method_)
  , form(form_)
  , continuity(*form.continuity())
{
}

Vector ContinuousStages::change(const Vector &u, const double time, const double duration,
                                const Vector &fixed) const
{
  Vector result(u.size());
  continuity.hold(fixed, result);
  Vector rhs = result;
  form.multiply_by_mass(rhs);
  Vector residual;
  form.residual(u, time, residual);
  combine(-1., rhs, -duration, residual);
  combine(1., result, 1., mass.solve(rhs));
  return result;
}

/// In the fixed nodes, each stage takes the rate that brings X to the boundary's values.
void ContinuousStages::advance(const Vector &u, const Interval step, Vector &next) const
{
  form.follow_flow(u, step.start);
  Content x = {u, continuity.boundary_values(step.start)};
  Content y = x;
  for (const ExplicitMethod::Stage &stage : method.stages)
  {
    std::array registers = {mix(stage.x, x, y), mix(stage.y, x, y)};
    Vector fixed = continuity.boundary_values(step.at(registers[0].at));
    const double scale = stage.x[2] != 0. ? 1. / stage.x[2] : 0.;
    combine(scale, fixed, -scale, registers[0].fixed);
    const Vector whole = change(x.u, step.at(x.at), step.length(), fixed);
    for (const int k : {0, 1})
    {
      combine(1., registers[k].u, (k == 0 ? stage.x : stage.y)[2], whole);
      combine(1., registers[k].fixed, (k == 0 ? stage.x : stage.y)[2], fixed);
    }
    x = std::move(registers[0]);
    y = std::move(registers[1]);
  }
  next.swap(x.u);
}

Vector ContinuousStages::rate(const Vector &u, const Interval step) const
{
  Vector fixed = continuity.boundary_values(step.end);
  combine(1. / step.length(), fixed, -1. / step.length(), continuity.boundary_values(step.start));
  return change(u, step.end, 1., fixed);
}
} // namespace residua
