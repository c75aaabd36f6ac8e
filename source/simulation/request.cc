#include "simulation/request.h"

#include "parameters/reader.h"
#include "simulation/opening.h"
#include "simulation/sequence/sweep.h"

namespace residua
{
ExitStatus serve(const Request &request, const Communicator &world, Timers &timers)
{
  const std::string text = load_parameter_text(request.case_file);
  ParameterFile file = ParameterFile::from_text(text, request.case_file, request.overrides);
  // A case need not be valid without its varied value, so this is asked first.
  if (Variation::is_asked_for(file.root()))
    return run_sweep(request, text, world, timers);

  Case input(std::move(file));
  const bool is_alone = needs_one_rank(input);
  if (is_alone && world.rank() > 0)
    return ExitStatus::done;
  const Communicator ranks = is_alone ? Communicator(MPI_COMM_SELF) : world;

  const std::unique_ptr<EarlierRun> earlier =
      timers.measure("setup", [&] { return earlier_run(request, input, ranks); });
  Simulation simulation =
      timers.measure("setup", [&] { return Simulation(input, ranks, timers, earlier.get()); });
  const auto introduction = [&]
  { return introduction_of(request, simulation.description(), ranks, world); };
  if (request.only_checks)
  {
    tell_of_check(request, introduction(), *simulation.coarse_mesh(), input, ranks);
    return ExitStatus::done;
  }

  if (request.resumes)
    demand_run_to_resume(request, ranks);
  OutputFolder folder(request.output, ranks, request.quiet);
  open_output(request, input, earlier.get(),
              request.resumes ? simulation.resume(folder.path()) : "", folder, ranks);
  folder.say(introduction());
  return simulation.run(folder);
}
} // namespace residua
