#include "simulation/simulation.h"

#include "base/text.h"
#include "operator/sampler.h"
#include "output/fields.h"
#include "output/solution_view.h"
#include "solver/free_constant.h"
#include "solver/spectrum.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
constexpr double steady_time = 0.;

std::int64_t as_count(const std::size_t value)
{
  return static_cast<std::int64_t>(value);
}

void check_materials(const ParameterFile &file, const CoarseMesh &mesh)
{
  std::vector<std::string> known;
  for (const auto &[id, name] : mesh.materials())
  {
    known.push_back(name);
    if (name != std::to_string(id))
      known.push_back(std::to_string(id));
  }
  for (const auto &[material, where] : file.named_materials())
    if (std::find(known.begin(), known.end(), material) == known.end())
      throw InputError(where, "the mesh has no material '" + material + "'." +
                                  suggestion(material, known));
}

std::unique_ptr<Mesh> first_mesh(Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const Communicator &ranks)
{
  check_materials(input.file, *coarse);
  input.problem.attach(coarse->boundaries());
  try
  {
    return std::make_unique<Mesh>(coarse, input.mesh.refinements(), ranks);
  }
  catch (const InputError &error)
  {
    throw InputError(input.mesh.refinements_location(), error.what());
  }
}
} // namespace

Simulation::Simulation(Case &input_, const Communicator &ranks, Timers &timers_)
  : input(input_)
  , timers(timers_)
  , loaded(input.mesh.load())
  , mesh(first_mesh(input_, loaded.coarse, ranks))
{
  const unsigned cells = mesh->local()->owned;
  state.space = std::make_shared<Space>(mesh->local(), std::vector<int>(cells, input.degree),
                                        input.problem.components.size());
  state.u = interpolate(*state.space, input.initial_condition, steady_time);
  state.memories.assign(cells, input.adaptation.initial_memory());

  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->check(SolutionView(input.problem, *state.space, state.u, steady_time));
  check_compatibility(input.problem, state.space, steady_time,
                      input_.root.subsection("Equation").location("Source"));
}

std::string Simulation::description() const
{
  const Space &space = *state.space;
  const CoarseMesh &coarse = coarse_mesh();
  std::vector<std::string> names;
  for (const MeshDescription::Group &boundary : coarse.boundaries())
    names.push_back(boundary.name);
  std::string text = fmt::format(
      "{}D, components: {}; {} cells of degree {}, {} unknowns; boundaries: {}", space.dimension(),
      fmt::join(input.problem.components, ", "), space.ranks().count(space.mesh().owned),
      input.degree, space.global_size(), fmt::join(names, ", "));
  if (!loaded.inner_groups.empty())
    text += fmt::format("\nInterior or periodic, and so without a condition: {}",
                        fmt::join(loaded.inner_groups, ", "));
  if (coarse.turned_cells() > 0)
    text +=
        fmt::format("\n{} inverted or clockwise cells were turned round.", coarse.turned_cells());
  return text;
}

ExitStatus Simulation::run(OutputFolder &folder)
{
  try
  {
    const std::optional<std::string> limit = run_cycles(folder);
    if (report.is_floating)
      folder.say("The boundary conditions leave a constant free; the solution has mean 0.");
    folder.say(fmt::format("{} {:.2f} s. The results are in {}",
                           limit ? "Stopped short of the tolerance: " + *limit + ".\nThis took"
                                 : "Done in",
                           timers.total(), folder.path().string()));
    write_summary(folder, limit ? "stopped" : "done", limit.value_or(""));
    return limit ? ExitStatus::stopped : ExitStatus::done;
  }
  catch (const ComputationError &error)
  {
    folder.log(fmt::format("Failed: {}", error.what()));
    write_summary(folder, "failed", error.what());
    throw;
  }
}

std::optional<std::string> Simulation::run_cycles(OutputFolder &folder)
{
  const Adaptation &adaptation = input.adaptation;
  SolutionSeries series(folder.path(), state.space->ranks());
  for (int cycle = 0;; ++cycle)
  {
    const Operator form =
        timers.measure("setup", [&] { return Operator(input.problem, state.space); });
    Estimate estimate;
    try
    {
      estimate = solve_and_estimate(form);
    }
    catch (const ComputationError &error)
    {
      throw ComputationError(fmt::format("in cycle {}, with {} unknowns: {}", cycle,
                                         state.space->global_size(), error.what()));
    }

    timers.measure("output",
                   [&]
                   {
                     record_cycle(cycle, form, estimate);
                     if (input.output.fields)
                       series.write(make_piece(*state.space, state.u, input.problem.components,
                                               estimate.cells),
                                    cycle);
                     folder.add_row(last_cycle);
                   });

    if (!adaptation.adapts() || estimate.total <= adaptation.tolerance)
      return std::nullopt;
    if (cycle + 1 == adaptation.max_cycles)
      return fmt::format("Max cycles = {} is reached", adaptation.max_cycles);
    if (auto limit = timers.measure("adapt", [&]
                                    { return adaptation.refine(*mesh, state, form, estimate); }))
      return limit;
  }
}

Estimate Simulation::solve_and_estimate(const Operator &form)
{
  NormWeights weights;
  Estimate result;
  const auto update_estimate = [&](const Vector &u)
  {
    weights = input.adaptation.indicator.weights(form, u, steady_time);
    result = estimate(form, weights, u, steady_time);
    if (!std::isfinite(result.total))
      throw ComputationError("the estimate is not finite. Check that the source, the coefficients "
                             "and the boundary data are defined everywhere.");
  };
  const auto share = [&](const Vector &u, const Vector &residual)
  {
    return timers.measure("estimate",
                          [&]
                          {
                            update_estimate(u);
                            return algebraic_estimate(form, weights, residual) / result.total;
                          });
  };

  report = timers.measure("solve",
                          [&]
                          {
                            return input.newton.solve(form, steady_time, state.u,
                                                      input.adaptation.adapts()
                                                          ? Newton::AlgebraicShare(share)
                                                          : nullptr);
                          });
  if (!report.stopped_by_indicator)
    timers.measure("estimate", [&] { update_estimate(state.u); });
  return result;
}

void Simulation::record_cycle(const int cycle, const Operator &form, const Estimate &estimate)
{
  const Space &space = *state.space;
  const Communicator &ranks = space.ranks();
  const auto [lowest, highest] = space.degree_range();
  double measure = 0.;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    measure += form.volume(cell);

  Record record;
  record.entries = {
      {{}, "cycle", "cycle", as_count(cycle)},
      {{"cycles"}, "", "", as_count(cycle + 1)},
      {{"steps"}, "step", "", as_count(0)},
      {{"stages"}, "", "", as_count(0)},
      {{"time"}, "time", "", steady_time},
      {{"cells"}, "cells", "cells", as_count(ranks.count(space.mesh().owned))},
      {{"dofs"}, "dofs", "unknowns", as_count(space.global_size())},
      {{"degrees"}, "", "", std::vector<std::int64_t>{lowest, highest}},
      {{},
       "",
       "degrees",
       lowest < highest ? fmt::format("{}-{}", lowest, highest) : std::to_string(lowest)},
      {{}, "max_degree", "", as_count(highest)},
      {{"measure"}, "", "", ranks.sum(measure)},
      {{"newton_steps"}, "newton_steps", "", as_count(report.newton_steps)},
      {{"linear_iterations"},
       "linear_iterations",
       "iterations",
       as_count(report.linear_iterations)},
      {{"estimate"}, "estimate", "estimate", estimate.total},
      {{"indicators", "space"}, "", "", estimate.total}};
  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->evaluate(SolutionView(input.problem, space, state.u, steady_time), record);
  if (input.reports_spectrum)
    for (const auto &[name, range] :
         {std::pair("mass", mass_spectrum(space)),
          std::pair("stiffness", stiffness_spectrum(form, state.u, steady_time))})
    {
      record.set({"spectrum", name, "least"}, range[0], "");
      record.set({"spectrum", name, "greatest"}, range[1], "");
      record.set({"spectrum", name, "condition"}, range[1] / range[0],
                 fmt::format("cond({})", name));
    }
  record.entries.push_back({{}, "seconds", "", timers.total()});
  last_cycle = record;
}

void Simulation::write_summary(const OutputFolder &folder, const std::string &status,
                               const std::string &reason) const
{
  Record summary;
  summary.entries = {{{"status"}, "", "", status},
                     {{"ranks"}, "", "", as_count(state.space->ranks().size())},
                     {{"simd_width"}, "", "", as_count(Pack::width)}};
  if (!reason.empty())
    summary.entries.push_back({{"reason"}, "", "", reason});
  summary.entries.insert(summary.entries.end(), last_cycle.entries.begin(),
                         last_cycle.entries.end());
  summary.set({"seconds", "total"}, timers.total(), "");
  for (const char *activity : {"setup", "solve", "estimate", "adapt", "output"})
    summary.set({"seconds", activity}, timers.seconds(activity), "");
  folder.write("summary.json", summary.json());
}
} // namespace residua
