#include "simulation/method.h"

#include "elements/discontinuous_elements.h"
#include "operator/sampler.h"
#include "solver/balance.h"
#include "solver/free_constant.h"

#include <fmt/format.h>

namespace residua
{
std::shared_ptr<const Elements> Method::elements() const
{
  return std::make_shared<DiscontinuousElements>();
}

void Method::check_data(const std::shared_ptr<const Space> &space, Case &input) const
{
  if (input.time.regime() == Regime::steady)
    check_compatibility(input.problem, space, 0.,
                        input.root.subsection("Equation").location("Source"));
}

std::unique_ptr<Mesh> Method::first_mesh(std::shared_ptr<const CoarseMesh> coarse,
                                         const unsigned refinements,
                                         const Communicator &ranks) const
{
  return std::make_unique<Mesh>(std::move(coarse), refinements, ranks);
}

std::string Method::describe(const Space &space) const
{
  return fmt::format("{}, {} unknowns", describe_cells(space), space.global_unknowns());
}

std::string Method::describe_cells(const Space &space)
{
  return fmt::format("{} of degree {}",
                     space.mesh().coarse->count_of_cells(space.ranks().count(space.mesh().owned)),
                     space.degree_range()[1]);
}

SolveReport Method::solve_steady(const SteadyTask &task) const
{
  const auto &[input, newton, form, u, stop, after_step] = task;
  SolveReport report =
      needs_pseudo_time(input.problem)
          ? march_to_steady_state(newton, form, steady_time,
                                  interpolate(form.space(), input.initial_condition, steady_time),
                                  u, stop, after_step)
          : newton.solve(form, steady_time, u, stop);
  if (input.problem.balances)
    close_balance(form, steady_time, u);
  return report;
}

std::optional<Attempt> Method::run(const Run &run) const
{
  if (run.input.time.regime() == Regime::unsteady)
    return run_steps(run);
  run_cycles(run);
  return std::nullopt;
}
} // namespace residua
