#include "simulation/sequence/sweep.h"

#include "base/shared_failure.h"
#include "base/text.h"
#include "simulation/goal_report.h"
#include "simulation/opening.h"
#include "simulation/sequence/sweep_table.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
class Sweep
{
public:
  Sweep(const Request &request_, VariedCases &cases_, const Communicator &ranks_, Timers &timers_)
    : request(request_)
    , cases(cases_)
    , ranks(ranks_)
    , timers(timers_)
    , earlier(timers.measure("setup", [&] { return earlier_run(request, cases[0], ranks); }))
    , table(cases)
    , report(cases[0].problem, cases.whole().output.report, timers)
  {
  }

  ExitStatus run(const Communicator &world)
  {
    if (request.only_checks)
    {
      check_values(nullptr);
      tell_of_check(request, introduction_of(request, description, ranks, world), *first_mesh,
                    cases[0], ranks);
      return ExitStatus::done;
    }
    std::optional<OutputFolder> folder;
    if (request.resumes)
    {
      demand_run_to_resume(request, ranks);
      folder.emplace(request.output, ranks, request.quiet);
    }
    const std::size_t stored = check_values(folder ? &*folder : nullptr);
    if (!folder)
      folder.emplace(request.output, ranks, request.quiet);
    open_output(request, cases.whole(), earlier.get(),
                stored > 0 ? fmt::format("Resuming, with checkpoints of {} of the values.", stored)
                           : "",
                *folder, ranks);
    folder->say(introduction_of(request, description, ranks, world));
    first_mesh.reset();

    for (std::size_t i = 0; i < cases.size() && interruption.empty(); ++i)
      run_value(i, *folder);
    return finish(*folder);
  }

private:
  struct Result
  {
    ExitStatus status = ExitStatus::failed;
    std::string reason = {};
  };

  /// Returns how many have a checkpoint in the folder.
  std::size_t check_values(const OutputFolder *const folder)
  {
    std::size_t stored = 0;
    for (std::size_t i = 0; i < cases.size(); ++i)
      try
      {
        Timers unused;
        Simulation simulation = timers.measure(
            "setup", [&] { return Simulation(cases[i], ranks, unused, earlier.get()); });
        if (i == 0)
        {
          first_mesh = simulation.coarse_mesh();
          description =
              fmt::format("{}\nThe case is solved for {} value{} of {}.", simulation.description(),
                          cases.size(), cases.size() > 1 ? "s" : "", cases.variation().subject);
        }
        if (folder != nullptr &&
            !simulation.resume(folder->path() / Variation::folder_name(i)).empty())
          ++stored;
      }
      catch (const InputError &error)
      {
        cases.blame(i, error);
      }
    return stored;
  }

  bool varies(const std::string &start) const
  {
    return boost::istarts_with(cases.variation().subject, start);
  }

  void run_value(const std::size_t index, OutputFolder &folder)
  {
    const Case &input = cases[index];
    if (input.time.regime() == Regime::unsteady || !input.newton.warm_start ||
        varies("Equation/Initial condition"))
      last.reset();
    const bool was_begun =
        ranks.any(ranks.rank() == 0 &&
                  FolderClaim::holds_a_run(folder.path() / Variation::folder_name(index)));
    Result result = attempt(index, folder, request.resumes, last);
    if (result.status == ExitStatus::failed && last)
    {
      folder.say(fmt::format("{}: the solve from the last solution has failed, so it starts anew.",
                             cases.label(index)));
      result = attempt(index, folder, false, nullptr);
    }
    if (!interruption.empty())
      return;

    const bool has_failed = result.status == ExitStatus::failed;
    const bool is_done = result.status == ExitStatus::done;
    together(ranks,
             [&]
             {
               table.add(has_failed ? Record() : figures,
                         is_done      ? "done"
                         : has_failed ? "failed"
                                      : "stopped",
                         folder);
             });
    if (!is_done)
    {
      folder.say(fmt::format("{} has {}: {}", cases.label(index),
                             has_failed ? "failed" : "stopped short of the tolerance",
                             result.reason));
      (has_failed ? failed : short_of_tolerance)
          .push_back(abridged(cases.variation().values[index]));
    }
    // If a value that was begun before could end the run, a short limit would let it get nowhere.
    if (!was_begun && index + 1 < cases.size())
      if (const std::string cause =
              cause_to_stop(input.checkpoint, ranks.max(timers.total()), ranks);
          !cause.empty())
        interruption = fmt::format("{} after {}", cause, cases.label(index));
  }

  /// Runs a value in its folder, as a run of its own would.
  Result attempt(const std::size_t index, const OutputFolder &parent, const bool resumes,
                 std::shared_ptr<const WholeSolution> guess)
  {
    Case &input = cases[index];
    const double seconds_before = timers.total();
    Timers own;
    Simulation simulation =
        own.measure("setup", [&] { return Simulation(input, ranks, own, earlier.get()); });
    OutputFolder folder(parent, Variation::folder_name(index), ranks);
    const std::string resumption = resumes ? simulation.resume(folder.path()) : "";
    if (resumption.empty())
      folder.move_results_aside(ranks);
    // A value that changes the way to adapt is to show its own mesh.
    if (resumption.empty() && guess)
      own.measure("setup",
                  [&]
                  {
                    simulation.start_from(std::move(guess), varies("Mesh/") ||
                                                                    varies("Discretization/") ||
                                                                    varies("Adaptivity/")
                                                                ? Simulation::Cells::own
                                                                : Simulation::Cells::inherited);
                  });
    folder.write("parameters.prm", input.file.print(ParameterFile::Format::prm));
    folder.log(fmt::format("{}\n{}\n{}", cases.label(index), simulation.description(), resumption));

    Result result;
    try
    {
      result.status = simulation.run(folder, seconds_before);
      result.reason = simulation.ending().reason;
      figures = simulation.last_figures();
      if (simulation.ending().is_interrupted)
        interruption = fmt::format("{}, with {}", result.reason, cases.label(index));
      else
        take_state(index, simulation.last_state());
    }
    catch (const ComputationError &failure)
    {
      // The other ranks may know nothing of it.
      if (ranks.size() > 1 && dynamic_cast<const SharedFailure *>(&failure) == nullptr)
        throw;
      result = {ExitStatus::failed, failure.what()};
    }
    catch (const InputError &error)
    {
      cases.blame(index, error);
    }
    for (const char *const activity : Timers::activities)
      seconds[activity] += own.seconds(activity);
    resumed_seconds += own.total() - (timers.total() - seconds_before);
    return result;
  }

  void take_state(const std::size_t index, const State &state)
  {
    report.show_fields_of(cases[index].problem);
    report.add(cases.label(index), *state.space, state.u, adjoints_of(cases[index].problem, state));
    if (index + 1 < cases.size() && cases[index + 1].time.regime() == Regime::steady &&
        cases[index + 1].newton.warm_start)
      last = std::make_shared<WholeSolution>(cases[index], state);
  }

  ExitStatus finish(const OutputFolder &folder) const
  {
    std::vector<std::string> reasons;
    for (const auto &[values, verb] : {std::pair(&failed, "has failed"),
                                       {&short_of_tolerance, "has stopped short of the tolerance"}})
      if (!values->empty())
        reasons.push_back(fmt::format("the run {} for {} = {}", verb, cases.variation().subject,
                                      fmt::join(*values, "; ")));
    if (!interruption.empty())
      reasons.push_back("it was stopped by " + interruption);
    const std::string reason = fmt::format("{}", fmt::join(reasons, ", and "));

    const std::string status = !failed.empty() ? "failed" : reason.empty() ? "done" : "stopped";
    report.write(folder, cases.whole().file, std::filesystem::path(request.case_file).filename(),
                 description, summary(status, reason));
    folder.write("summary.json", summary(status, reason).json());
    const std::string results = "The results are in " + folder.path().string();
    const std::string advice =
        !interruption.empty() && cases.whole().checkpoint.enabled ? " Go on with --resume." : "";
    if (!failed.empty())
    {
      folder.log("Failed: " + reason);
      throw SharedFailure(fmt::format("{}.{} {}", reason, advice, results));
    }
    folder.say(fmt::format(
        "{} {:.2f} s. {}",
        reason.empty() ? "Done in" : fmt::format("Not done: {}.{}\nThis took", reason, advice),
        timers.total() + resumed_seconds, results));
    return reason.empty() ? ExitStatus::done : ExitStatus::stopped;
  }

  /// It has the figures of the last value that has any.
  Record summary(const std::string &status, const std::string &reason) const
  {
    Record result = summary_of(status, reason, figures, ranks);
    result.entries.push_back({{"sweep", "values"}, "", "", as_count(cases.size())});
    result.entries.push_back({{"sweep", "rows"}, "", "", as_count(table.size())});
    result.set({"seconds", "total"}, timers.total() + resumed_seconds, "");
    for (const char *const activity : Timers::activities)
      result.set({"seconds", activity},
                 timers.seconds(activity) + (seconds.empty() ? 0. : seconds.at(activity)), "");
    return result;
  }

  const Request &request;
  VariedCases &cases;
  Communicator ranks;
  Timers &timers;
  const std::unique_ptr<EarlierRun> earlier;
  SweepTable table;
  Report report;
  std::string description;
  std::shared_ptr<const CoarseMesh> first_mesh;

  /// What the next value starts from.
  std::shared_ptr<const WholeSolution> last;
  Record figures;
  std::vector<std::string> failed;
  std::vector<std::string> short_of_tolerance;
  std::string interruption;
  /// Of all values, by activity.
  std::map<std::string, double> seconds;
  /// What they had taken before this process.
  double resumed_seconds = 0.;
};
} // namespace

ExitStatus run_sweep(const Request &request, const std::string &text, const Communicator &world,
                     Timers &timers)
{
  VariedCases cases(request, text);
  bool is_alone = false;
  for (std::size_t i = 0; i < cases.size(); ++i)
    is_alone = is_alone || needs_one_rank(cases[i]);
  if (is_alone && world.rank() > 0)
    return ExitStatus::done;
  return Sweep(request, cases, is_alone ? Communicator(MPI_COMM_SELF) : world, timers).run(world);
}
} // namespace residua
