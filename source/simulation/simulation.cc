#include "simulation/simulation.h"

#include "base/exception_text.h"
#include "base/shared_failure.h"
#include "checkpoint/case_identity.h"
#include "indicator/fading.h"
#include "mesh/coarse/boundary_groups.h"
#include "operator/sampler.h"
#include "parameters/tables_key.h"
#include "quantities/quantities.h"
#include "simulation/accuracy_report.h"
#include "simulation/checks/case_on_mesh.h"
#include "simulation/checks/memory_need.h"
#include "simulation/checks/table_ranges.h"
#include "simulation/first_mesh.h"
#include "simulation/goal_report.h"
#include "simulation/method.h"
#include "simulation/sequence/earlier_run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
Simulation::Simulation(Case &input_, const Communicator &ranks_, Timers &timers_,
                       const EarlierRun *const earlier_)
  : input(input_)
  , ranks(ranks_)
  , timers(timers_)
  , earlier(earlier_)
  , typed_condition(input.initial_condition)
  , report(input.problem, input.output.report, timers)
{
  take_coarse_mesh(input.adaptation.cuts_at_jumps);
  if (handover)
    input.initial_condition = handover->formula();
  check_materials(input.file, *loaded.coarse);
  input.problem.attach(loaded.coarse->boundary_groups());
  start(input.study.resolution(0));
  fit_case_to(state, input);
  input.sensitivities.check(input, *state.space);
  // A flow's residual is measured against that of its plain start, which a good guess must not
  // lower.
  if (handover && input.time.regime() == Regime::steady && needs_pseudo_time(input.problem) &&
      input.newton.warm_start && typed_condition.size() > 0)
    input.initial_condition = typed_condition;
  introduction = describe();
}

void Simulation::take_coarse_mesh(const bool cuts_at_jumps)
{
  loaded = load_mesh(input, cuts_at_jumps, ranks,
                     [&](const std::size_t cells) { check_memory(input, cells, ranks); });
  if (earlier == nullptr)
    return;
  handover.emplace(earlier->solution(), input, loaded.coarse, ranks);
  if (!handover->obstacle().empty())
    throw InputError(input.root.subsection("Equation").location("Start from"),
                     "Equation/Start from: " + handover->obstacle());
  follows_cells = handover->suits_strategy();
}

void Simulation::start_from(std::shared_ptr<const WholeSolution> guess, const Cells cells)
{
  Handover from_guess(std::move(guess), input, loaded.coarse, ranks);
  if (!from_guess.obstacle().empty())
    return;
  earlier = nullptr;
  follows_cells = cells == Cells::inherited && from_guess.suits_strategy();
  handover.emplace(std::move(from_guess));
  start(input.study.resolution(0));
  introduction = describe();
}

void Simulation::start(const Resolution &resolution)
{
  mesh = first_mesh(input, loaded.coarse, resolution, ranks);
  choose_splits(input, *mesh);
  std::vector<int> degrees = follows_cells
                                 ? handover->follow_cells(*mesh, resolution.degree)
                                 : std::vector<int>(mesh->local()->owned, resolution.degree);
  state.space =
      std::make_shared<Space>(mesh->local(), std::move(degrees), input.problem.components.size());
  state.u = interpolate(*state.space, handover ? handover->formula() : input.initial_condition, 0.);
  state.companion.clear();
  state.companion_degrees = 0;
  state.means.clear();
  state.mean_rows = 0;
  state.memories.assign(mesh->local()->owned, input.adaptation.strategy->initial_memory());
}

std::string Simulation::describe() const
{
  const Space &space = *state.space;
  const CoarseMesh &coarse = *loaded.coarse;
  std::vector<std::string> names;
  for (const BoundaryGroup &group : shown_groups(coarse.boundary_groups()))
    names.push_back(group.name);

  std::string text = fmt::format("{}D, components: {}; {}; boundaries: {}", space.dimension(),
                                 fmt::join(input.problem.variables.names, ", "),
                                 input.method->describe(space), fmt::join(names, ", "));
  for (const std::string &remark : loaded.remarks)
    text += "\n" + remark;
  if (coarse.turned_cells() > 0)
    text +=
        fmt::format("\n{} inverted or clockwise cells were turned round.", coarse.turned_cells());
  if (!coarse.can_adapt_cells() && input.adaptation.adapts())
    text += "\nNative tetrahedra adapt only their degrees. Mesh/Simplices = split adapts in h too.";
  if (const std::string obstacle = obstacle_to_directional_splits(input, coarse);
      !obstacle.empty() && input.adaptation.adapts() && coarse.can_adapt_cells() &&
      space.dimension() > 1 && input.adaptation.splits == Splits::directional)
    text += "\nCells split in all directions at once, since " + obstacle + ".";
  if (input.adaptation.levels.grades_mesh() && !is_graded(space.mesh(), input.mesh.refinements()))
    text += "\nMin level splits no cell of the first mesh.";
  if (const Parameters output = input.root.subsection("Output");
      output.is_set("Forces on") && input.time.regime() == Regime::steady &&
      input.problem.goals.empty())
    text += "\nThe forces will have no error bar. For one, name a Quantity of Type drag, lift or "
            "moment in Adaptivity/Goal.";
  if (input.adaptation.adapts() && input.problem.goals.empty() &&
      fading_at_sources(input.problem, coarse).size() > 0)
    text += "\nNo mesh resolves a point source, so the error's norm fades out towards it.";
  if (handover)
    text += fmt::format("\n{} {}",
                        earlier != nullptr ? earlier->description()
                                           : "It starts from the solution of the last value.",
                        handover->account());
  text += describe_tables(input.file.tables()) + table_warnings_at_start(input, state);
  for (const std::string &warning : input.file.warnings())
    text += "\nWarning: " + warning;
  return text;
}

std::string Simulation::resume(const std::filesystem::path &folder)
{
  std::vector<std::string> lines;
  remove_unfinished_checkpoints(folder, ranks);
  resumed = StoredCheckpoint::newest(folder, ranks, lines);
  if (!resumed && !lines.empty())
    throw InputError(fmt::format("{}\nLeave out --resume to start anew.", fmt::join(lines, "\n")));
  if (!resumed)
    return "";

  bool was_cut = false;
  resumed->ledger.keep("case/mesh is cut", was_cut);
  if (was_cut != loaded.is_cut)
  {
    take_coarse_mesh(was_cut);
    start(input.study.resolution(0));
    introduction = describe();
  }
  keep_identity(resumed->ledger, input.file, *loaded.coarse);
  double time = 0.;
  std::size_t cycle = 0;
  resumed->ledger.keep("level", level);
  resumed->ledger.keep("time", time);
  resumed->ledger.keep("cycle", cycle);
  if (time > input.time.end)
    throw InputError(input.root.subsection("Time").location("End time"),
                     fmt::format("End time is {}, but the checkpoint is already at t = {}.",
                                 input.time.end, time));
  if (const std::string obstacle = obstacle_to_directional_splits(input, *loaded.coarse);
      resumed->is_directional() && !obstacle.empty())
    throw InputError({resumed->folder}, "its cells are split directionally, but now " + obstacle +
                                            ". Leave that out, or start anew.");
  timers.measure("checkpoint",
                 [&]
                 {
                   if (level > 0)
                     start(input.study.resolution(level));
                   state =
                       resumed->restore(*mesh, state.space->components(), mesh->local()->splits);
                 });
  lines.push_back(fmt::format("Resuming from '{}', {}.", resumed->folder.string(),
                              input.time.regime() == Regime::steady
                                  ? fmt::format("in cycle {}", cycle)
                                  : fmt::format("at t = {:.6g}", time)));
  return fmt::format("{}", fmt::join(lines, "\n"));
}

void Simulation::keep(Ledger &ledger, OutputFolder &folder)
{
  keep_identity(ledger, input.file, *loaded.coarse);
  ledger.keep("case/mesh is cut", loaded.is_cut);
  ledger.keep("level", level);
  attempt.keep(ledger);
  figures.keep(ledger, "figures");
  figures_before.keep(ledger, "figures before");
  timers.keep(ledger);
  report.keep(ledger);
  folder.keep(ledger, "tables");
  if (level_folder)
    level_folder->keep(ledger, "tables of level");
}

ExitStatus Simulation::run(OutputFolder &folder, const double seconds_before)
{
  try
  {
    end = run_until_it_ends(folder, seconds_before);
    picture_last_state();
    if (end.failure)
      std::rethrow_exception(end.failure);
  }
  catch (const InputError &)
  {
    throw;
  }
  catch (...)
  {
    record_failure(folder, current_exception_text());
    throw;
  }
  const std::string statement = statement_of(figures);
  folder.say(fmt::format("{} {:.2f} s. The results are in {}{}{}", end.lead, timers.total(),
                         folder.path().string(), statement.empty() ? "" : "\n", statement));
  for (const std::string &line : quantity_lines(input.problem, figures))
    folder.say(line);
  if (end.status == ExitStatus::done)
    if (const std::string warnings = table_warnings_at_end(input, state); !warnings.empty())
      folder.say(warnings.substr(1));
  finish(folder, end.status == ExitStatus::done ? "done" : "stopped", end.reason);
  return end.status;
}

Simulation::Ending Simulation::run_until_it_ends(OutputFolder &folder, const double seconds_before)
{
  Checkpoints checkpoints(input.checkpoint, folder.path(), state, timers, seconds_before,
                          [&](Ledger &ledger) { keep(ledger, folder); });
  try
  {
    run_levels(folder, checkpoints);
    return {ExitStatus::done, "", "Done in"};
  }
  catch (const Interruption &cause)
  {
    return {ExitStatus::stopped, cause.what(),
            fmt::format("Stopped by {}.{}\nThis took", cause.what(),
                        input.checkpoint.enabled ? " Go on with --resume." : ""),
            nullptr, true};
  }
  catch (const LimitReached &limit)
  {
    return {ExitStatus::stopped, limit.what(),
            fmt::format("Stopped short of the tolerance: {}.\nThis took", limit.what())};
  }
  catch (const SharedFailure &)
  {
    return {ExitStatus::failed, "", "", std::current_exception()};
  }
}

void Simulation::record_failure(const OutputFolder &folder, const std::string &reason) const
{
  try
  {
    folder.log("Failed: " + reason);
    finish(folder, "failed", reason);
  }
  catch (const ComputationError &)
  {
    // If the disk is full, the first failure is the one to tell.
  }
}

void Simulation::run_levels(OutputFolder &folder, Checkpoints &checkpoints)
{
  for (; level < input.study.levels(); ++level)
  {
    const bool is_last = level + 1 == input.study.levels();
    if (input.study.exists())
      level_folder.emplace(folder, is_last ? "" : fmt::format("level-{}", level));
    if (resumed)
    {
      checkpoints.go_on_from(*resumed);
      together(ranks, [&] { keep(resumed->ledger, folder); });
      resumed.reset();
    }
    else if (level > 0)
    {
      figures_before = figures;
      report.drop_pictures();
      timers.measure("setup", [&] { start(input.study.resolution(level)); });
    }
    run_level(level_folder ? *level_folder : folder, checkpoints);
    if (!input.study.exists())
      return;
    const Record row = input.study.row(level, figures, figures_before);
    Study::note_changes(figures_before, figures);
    folder.add_row("convergence.csv", row);
    folder.tabulate(row);
    if (!is_last)
    {
      level_folder->write("summary.json", summary("done", "").json());
      checkpoints.stop_if_asked();
    }
  }
}

void Simulation::run_level(OutputFolder &folder, Checkpoints &checkpoints)
{
  const Resolution resolution = input.study.resolution(level);
  // A fixed mesh must keep the integrals of a finer one; a latent heat needs the old state itself.
  if (handover && input.time.regime() == Regime::unsteady && !input.adaptation.adapts() &&
      !input.problem.capacity.depends_on_state())
    input.initial_condition =
        timers.measure("setup", [&] { return handover->formula_for(*state.space); });
  while (const std::optional<Attempt> next =
             input.method->run({input, resolution, attempt, timers, folder, *mesh, state, figures,
                                checkpoints, report}))
  {
    attempt = *next;
    timers.measure("setup", [&] { start(resolution); });
  }
  if (statement_of(figures).empty())
    set_no_accuracy(figures);
}

void Simulation::picture_last_state()
{
  const Record::Value *const time = figures.find({"time"});
  report.add(time == nullptr ? "last state"
             : input.time.regime() == Regime::steady
                 ? cycle_label(std::get<std::int64_t>(*figures.find({"cycles"})) - 1)
                 : time_label(std::get<double>(*time)),
             *state.space, state.u, adjoints_of(input.problem, state));
}

void Simulation::finish(const OutputFolder &folder, const std::string &status,
                        const std::string &reason) const
{
  // The report may not fit the disk; the second summary counts its seconds.
  folder.write("summary.json", summary(status, reason).json());
  report.write(folder, input.file, std::filesystem::path(input.root.location().file).filename(),
               introduction, summary(status, reason));
  folder.write("summary.json", summary(status, reason).json());
}

Record Simulation::summary(const std::string &status, const std::string &reason) const
{
  Record summary = summary_of(status, reason, figures, ranks);
  summary.set({"seconds", "total"}, timers.total(), "");
  for (const char *activity : Timers::activities)
    summary.set({"seconds", activity}, timers.seconds(activity), "");
  return summary;
}

Record summary_of(const std::string &status, const std::string &reason, const Record &figures,
                  const Communicator &ranks)
{
  Record summary;
  summary.entries = {{{"status"}, "", "", status},
                     {{"ranks"}, "", "", as_count(ranks.size())},
                     {{"simd_width"}, "", "", as_count(Pack::width)}};
  if (!reason.empty())
    summary.entries.push_back({{"reason"}, "", "", reason});
  summary.entries.insert(summary.entries.end(), figures.entries.begin(), figures.entries.end());
  return summary;
}
} // namespace residua
