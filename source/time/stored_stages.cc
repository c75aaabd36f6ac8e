#include "operator/storage.h"
#include "solver/mass_solver.h"
#include "time/stages.h"

namespace residua
{
namespace
{
/// What a register has gained since the step's start.
struct Gain
{
  /// (H(u) - H(u_old), v)
  Vector stored;
  std::vector<double> outflow;
  /// As a fraction of the step.
  double time = 0.;
};

Gain mix(const std::array<double, 3> &factors, Gain x, const Gain &y, const Gain &euler_step)
{
  combine(factors[0], x.stored, factors[1], y.stored);
  combine(1., x.stored, factors[2], euler_step.stored);
  for (std::size_t c = 0; c < x.outflow.size(); ++c)
    x.outflow[c] =
        factors[0] * x.outflow[c] + factors[1] * y.outflow[c] + factors[2] * euler_step.outflow[c];
  x.time = factors[0] * x.time + factors[1] * y.time + factors[2];
  return x;
}

class StoredStages : public Stages
{
public:
  StoredStages(const ExplicitMethod &method_, Operator &form_, Effort &effort_)
    : method(method_)
    , form(form_)
    , trial(form.trial_space())
    , storage(form.storage())
    , is_linear(!form.problem().capacity.depends_on_state())
    , mass(form)
    , effort(effort_)
  {
  }

  void advance(const Vector &u, const Interval step, Vector &next,
               std::vector<double> &outflow) override
  {
    form.follow_flow(u, step.start);
    before = is_linear ? u : storage.stored(u);
    next = u;
    const Gain nothing = {Vector(u.size()), std::vector<double>(form.tracked_components())};
    Gain x = nothing;
    Gain y = nothing;
    for (const ExplicitMethod::Stage &stage : method.stages)
    {
      Gain euler_step = nothing;
      form.residual(next, step.at(x.time), euler_step.stored,
                    nothing.outflow.empty() ? nullptr : euler_step.outflow.data());
      assign(euler_step.stored, -step.length(), euler_step.stored);
      for (double &amount : euler_step.outflow)
        amount *= step.length();
      Gain next_x = mix(stage.x, x, y, euler_step);
      y = mix(stage.y, std::move(x), y, euler_step);
      x = std::move(next_x);
      if (trial.fixes_values())
        trial.hold(trial.fixed_values(step.at(x.time)), next);
      make_store(x.stored, next);
      ++effort.stages;
      if (!(norm(form.space().ranks(), next) < 1e100))
        throw bad_state(form, next);
    }
    outflow = x.outflow;
  }

  /// For the fixed unknowns it is the mean over the step.
  Vector rate(const Vector &u, const Interval step) const override
  {
    const Vector capacities = storage.capacities(u);
    Vector result(u.size());
    if (trial.fixes_values())
    {
      Vector fixed = trial.fixed_values(step.end);
      combine(1. / step.length(), fixed, -1. / step.length(), trial.fixed_values(step.start));
      trial.hold(fixed, result);
    }
    Vector rhs = result;
    form.weigh_by_capacity(capacities, rhs);
    form.multiply_by_mass(rhs);
    Vector residual;
    form.residual(u, step.at(1.), residual);
    combine(-1., rhs, -1., residual);
    combine(1., result, 1., mass.solve(rhs, capacities));
    return result;
  }

  void divide_by_mass(const Vector &u, Vector &d) const override
  {
    d = mass.solve(d, storage.capacities(u));
  }

private:
  /// What u still lacks of that gain.
  Vector lack(const Vector &wanted, const Vector &u) const
  {
    Vector change = is_linear ? u : storage.stored(u);
    combine(1., change, -1., before);
    if (is_linear)
      form.weigh_by_capacity(storage.capacities(u), change);
    else
      form.geometry().project_onto_cells(change);
    form.multiply_by_mass(change);
    combine(-1., change, 1., wanted);
    return change;
  }

  /// Moves the free unknowns of u until it has gained that much.
  void make_store(const Vector &wanted, Vector &u) const
  {
    if (is_linear)
      return combine(1., u, 1., mass.solve(lack(wanted, u), storage.capacities(u)));
    if (!trial.is_whole_space())
      return iterate(wanted, u);
    Vector in_nodes = form.mass().diagonal(form.space());
    for (std::size_t i = 0; i < u.size(); ++i)
      in_nodes[i] = before[i] + wanted[i] / in_nodes[i];
    storage.invert(in_nodes, u);
  }

  /// Newton's method, damped.
  void iterate(const Vector &wanted, Vector &u) const
  {
    const Communicator &ranks = form.space().ranks();
    constexpr int most_steps = 60;
    Vector residual = lack(wanted, u);
    for (int steps = 0; steps < most_steps; ++steps)
    {
      const Vector change = mass.solve(residual, storage.capacities(u));
      if (norm(ranks, change) <= 1e-12 * norm(ranks, u))
        return combine(1., u, 1., change);
      const double size = norm(ranks, residual);
      combine(1., u, 1., change);
      for (int halvings = 1; !(norm(ranks, residual = lack(wanted, u)) < size) && halvings < 12;
           ++halvings)
        combine(1., u, -std::ldexp(1., -halvings), change);
    }
    throw StepFailure("no state stores what the step brings. Check that Capacity is positive, or "
                      "take Time/Scheme = dg.");
  }

  const ExplicitMethod &method;
  Operator &form;
  const Subspace &trial;
  const Storage &storage;
  const bool is_linear;
  const MassSolver mass;
  Effort &effort;
  /// H at the step's start; or u, if H is linear.
  Vector before;
};
} // namespace

std::unique_ptr<Stages> stored_stages(const ExplicitMethod &method, Operator &form, Effort &effort)
{
  return std::make_unique<StoredStages>(method, form, effort);
}
} // namespace residua
