#include "simulation/simulation.h"

#include "base/text.h"
#include "mesh/face_nodes.h"
#include "operator/cell_means.h"
#include "operator/positivity.h"
#include "operator/sampler.h"
#include "output/solution_view.h"
#include "simulation/method_limits.h"
#include "solver/free_constant.h"
#include "time/subdomains.h"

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

/// A seam that is no translation has faces whose corners lie apart by different vectors.
void refuse_turned_seams(const CoarseMesh &mesh, const Location &where)
{
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const CoarseFace &face = mesh.face(tree, number); face.periodic)
      {
        const auto shift = [&](const unsigned corner, const int d)
        {
          return mesh.corners(face.neighbor->cell)[corner_of_side(*face.neighbor, corner)][d] -
                 mesh.corners(tree)[corner_of_face(number, corner)][d];
        };
        for (unsigned corner = 1; corner < corners_per_face(mesh.dimension()); ++corner)
          for (int d = 0; d < mesh.dimension(); ++d)
            if (std::abs(shift(corner, d) - shift(0, d)) > 1e-6 * mesh.diameter())
              throw InputError(
                  where,
                  "these boundaries are turned against each other, but velocities can only cross a "
                  "seam that is a translation. Mesh the whole circle, or use slip walls.");
      }
}

/// Checks what must be positive, and takes the sizes of the components from the first state.
void calibrate(Problem &problem, const State &state, const Location &where)
{
  const Space &space = *state.space;
  check_boundary_data(problem, space);
  if (const auto violation = find_violation(problem, space, state.u, false))
    throw InputError(where, "in the initial condition, " + violation->text(space.dimension()) +
                                ", but it must be positive.");
  const std::vector<double> means = domain_means(space, state.u);
  problem.reference = problem.physics->reference_values_near(means);
  problem.ambient_means = means;
  if (const Formula ambient = problem.ambient_state(); ambient.size() > 0)
    problem.ambient_means = domain_means(space, interpolate(space, ambient, 0.));
  else
    problem.variables.from_components.evaluate({1, nullptr, 0., nullptr, nullptr, means.data()},
                                               problem.ambient_means.data());
}

std::string describe_space(const Case &input, const Space &space)
{
  if (const auto *basis = std::get_if<GlobalBasis>(&input.problem.trial_space))
    return fmt::format("{} basis functions", basis->functions.size());
  const char *const cells = !space.has_simplices()   ? "cells"
                            : space.dimension() == 2 ? "triangles"
                                                     : "tetrahedra";
  return fmt::format(
      "{} {} of degree {}, {}", space.ranks().count(space.mesh().owned), cells, input.degree,
      input.problem.continuous() != nullptr ? "continuous"
                                            : fmt::format("{} unknowns", space.global_unknowns()));
}

std::unique_ptr<Mesh> first_mesh(const Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const unsigned refinements, const Communicator &ranks)
{
  try
  {
    if (const RedBlackMethod *method = input.time.red_black())
    {
      const Subdomains parts(*coarse, *method);
      return std::make_unique<Mesh>(coarse, refinements, ranks,
                                    [&](const Cell &cell)
                                    { return parts.rank(parts.of(cell), ranks.size()); });
    }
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
  , loaded(input.mesh.load(input.problem.continuous() != nullptr))
{
  check_materials(input.file, *loaded.coarse);
  input_.problem.attach(loaded.coarse->boundaries());
  start(input.study.resolution(0));
  check_method_on(state.space->mesh(), input_);
  if (input.problem.traits.has_vectors)
    refuse_turned_seams(*loaded.coarse, input_.root.subsection("Mesh").location("Periodic"));
  calibrate(input_.problem, state,
            input_.root.subsection("Equation").location("Initial condition"));
  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->check(SolutionView(input.problem, *state.space, state.u, 0.));
  if (input.time.regime() == Regime::steady &&
      !std::holds_alternative<GlobalBasis>(input.problem.trial_space))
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

  std::string text = fmt::format("{}D, components: {}; {}; boundaries: {}", space.dimension(),
                                 fmt::join(input.problem.variables.names, ", "),
                                 describe_space(input, space), fmt::join(names, ", "));
  if (!loaded.inner_groups.empty())
    text += fmt::format("\nInterior or periodic, and so without a condition: {}",
                        fmt::join(loaded.inner_groups, ", "));
  if (coarse.turned_cells() > 0)
    text +=
        fmt::format("\n{} inverted or clockwise cells were turned round.", coarse.turned_cells());
  if (space.has_simplices() && space.dimension() == 3 && input.adaptation.adapts())
    text += "\nNative tetrahedra adapt only their degrees. Mesh/Simplices = split adapts in h too.";
  for (const std::string &warning : input.file.warnings())
    text += "\nWarning: " + warning;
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
  if (std::holds_alternative<GlobalBasis>(input.problem.trial_space))
    run_weighted_residuals(run);
  else if (input.time.regime() == Regime::steady)
    run_cycles(run);
  else if (input.time.red_black() != nullptr)
    run_red_black(run);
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
