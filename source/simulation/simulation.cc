#include "simulation/simulation.h"

#include "base/text.h"
#include "operator/sampler.h"

#include "output/solution_view.h"
#include "solver/free_constant.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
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

std::unique_ptr<Mesh> first_mesh(const Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const unsigned refinements, const Communicator &ranks)
{
  try
  {
    return std::make_unique<Mesh>(coarse, refinements, ranks);
  }
  catch (const InputError &error)
  {
    throw InputError(input.mesh.refinements_location(), error.what());
  }
}
} // namespace

Simulation::Simulation(Case &input_, const Communicator &ranks_, Timers &timers_)
  : input(input_)
  , ranks(ranks_)
  , timers(timers_)
  , loaded(input.mesh.load())
{
  check_materials(input.file, *loaded.coarse);
  input_.problem.attach(loaded.coarse->boundaries());
  start(input.study.resolution(0));
  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->check(SolutionView(input.problem, *state.space, state.u, 0.));
  if (input.time.regime() == Regime::steady)
    check_compatibility(input.problem, state.space, 0.,
                        input_.root.subsection("Equation").location("Source"));
}

void Simulation::start(const Resolution &resolution)
{
  mesh = first_mesh(input, loaded.coarse, resolution.refinements, ranks);
  const unsigned cells = mesh->local()->owned;
  state.space = std::make_shared<Space>(mesh->local(), std::vector<int>(cells, resolution.degree),
                                        input.problem.components.size());
  state.u = interpolate(*state.space, input.initial_condition, 0.);
  state.memories.assign(cells, input.adaptation.strategy->initial_memory());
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
    if (input.study.exists())
      run_study(folder);
    else
      run_level(0, folder);
    folder.say(fmt::format("Done in {:.2f} s. The results are in {}", timers.total(),
                           folder.path().string()));
    write_summary(folder, "done", "");
    return ExitStatus::done;
  }
  catch (const LimitReached &limit)
  {
    folder.say(fmt::format(
        "Stopped short of the tolerance: {}.\nThis took {:.2f} s. The results are in {}",
        limit.what(), timers.total(), folder.path().string()));
    write_summary(folder, "stopped", limit.what());
    return ExitStatus::stopped;
  }
  catch (const ComputationError &error)
  {
    folder.log(fmt::format("Failed: {}", error.what()));
    write_summary(folder, "failed", error.what());
    throw;
  }
}

void Simulation::run_level(const int level, OutputFolder &folder)
{
  const Resolution resolution = input.study.resolution(level);
  if (level > 0)
    timers.measure("setup", [&] { start(resolution); });
  const Run run = {input, resolution, timers, folder, *mesh, state, figures};
  if (input.time.regime() == Regime::steady)
    run_cycles(run);
  else
    run_steps(run);
}

/// The last level writes into the case's own folder.
void Simulation::run_study(OutputFolder &folder)
{
  for (int level = 0; level < input.study.levels(); ++level)
  {
    const bool is_last = level + 1 == input.study.levels();
    const Record before = figures;
    OutputFolder own(folder, is_last ? "" : fmt::format("level-{}", level), ranks);
    run_level(level, own);
    if (!is_last)
      write_summary(own, "done", "");
    const Record row = input.study.row(level, figures, before);
    folder.add_row("convergence.csv", row);
    folder.tabulate(row);
  }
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
  summary.entries.insert(summary.entries.end(), figures.entries.begin(), figures.entries.end());
  summary.set({"seconds", "total"}, timers.total(), "");
  for (const char *activity : {"setup", "solve", "estimate", "adapt", "output"})
    summary.set({"seconds", activity}, timers.seconds(activity), "");
  folder.write("summary.json", summary.json());
}
} // namespace residua
