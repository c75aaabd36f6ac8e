#include "solver/mass_solver.h"
#include "time/stages.h"

namespace residua
{
namespace
{
/// A register's function, its fixed values, and its time as a fraction of the step.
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

class CoupledStages : public Stages
{
public:
  CoupledStages(const ExplicitMethod &method_, Operator &form_, Effort &effort_)
    : method(method_)
    , form(form_)
    , trial(form.trial_space())
    , mass(form)
    , effort(effort_)
  {
  }

  /// For the fixed unknowns, each stage takes the rate that brings X to the boundary's values.
  void advance(const Vector &u, const Interval step, Vector &next,
               std::vector<double> & /*outflow*/) override
  {
    form.follow_flow(u, step.start);
    Content x = {u, trial.fixed_values(step.start)};
    Content y = x;
    for (const ExplicitMethod::Stage &stage : method.stages)
    {
      std::array registers = {mix(stage.x, x, y), mix(stage.y, x, y)};
      Vector fixed = trial.fixed_values(step.at(registers[0].at));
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
    effort.stages += method.stages.size();
    if (!(norm(form.space().ranks(), next) < 1e100))
      throw bad_state(form, next);
  }

  /// For the fixed unknowns it is the mean over the step.
  Vector rate(const Vector &u, const Interval step) const override
  {
    Vector fixed = trial.fixed_values(step.end);
    combine(1. / step.length(), fixed, -1. / step.length(), trial.fixed_values(step.start));
    return change(u, step.end, 1., fixed);
  }

  void divide_by_mass(const Vector & /*u*/, Vector &d) const override { d = mass.solve(d); }

private:
  /// The change d with (d, v) = -duration c(u, v), and these fixed values.
  Vector change(const Vector &u, const double time, const double duration,
                const Vector &fixed) const
  {
    Vector result(u.size());
    trial.hold(fixed, result);
    Vector rhs = result;
    form.multiply_by_mass(rhs);
    Vector residual;
    form.residual(u, time, residual);
    combine(-1., rhs, -duration, residual);
    combine(1., result, 1., mass.solve(rhs));
    return result;
  }

  const ExplicitMethod &method;
  Operator &form;
  const Subspace &trial;
  const MassSolver mass;
  Effort &effort;
};
} // namespace

std::unique_ptr<Stages> coupled_stages(const ExplicitMethod &method, Operator &form, Effort &effort)
{
  return std::make_unique<CoupledStages>(method, form, effort);
}
} // namespace residua
