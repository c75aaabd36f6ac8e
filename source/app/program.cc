#include "app/program.h"

#include "app/inquiries.h"
#include "app/launcher.h"
#include "app/signals.h"
#include "base/exception_text.h"
#include "mesh/forest/runtime.h"
#include "simulation/request.h"

#include <iostream>
#include <thread>

namespace residua
{
namespace
{
struct Outcome
{
  ExitStatus status = ExitStatus::done;
  std::string error;

  void report() const
  {
    if (!error.empty())
      std::cerr << "Error: " + error + "\n";
  }
};

template <typename Function>
Outcome attempt(const Function &function)
{
  try
  {
    return {function(), ""};
  }
  catch (const InputError &error)
  {
    return {ExitStatus::bad_input, error.what()};
  }
  catch (...)
  {
    return {ExitStatus::failed, current_exception_text()};
  }
}

ExitStatus run_case(const CommandLine &command, Timers &timers)
{
  const Communicator world(MPI_COMM_WORLD);
  check_launch(world);
  return serve({command.case_file, command.overrides, command.output,
                command.action == CommandLine::Action::check, command.resumes, command.quiet,
                CommandLine::version()},
               world, timers);
}

/// Gives all ranks one status, and has the first that failed say why. If the others do not turn up,
/// they are waiting for this one, which then ends them.
int conclude(const Outcome &outcome, MPI_Comm channel)
{
  const Communicator ranks(channel);
  const std::array<int, 2> own = {static_cast<int>(outcome.status),
                                  outcome.error.empty() ? 0 : ranks.size() - ranks.rank()};
  std::array<int, 2> agreed = {};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(own.data(), agreed.data(), 2, MPI_INT, MPI_MAX, channel, &request);

  const Timers clock;
  // The first rank may still be writing the summary.
  const double patience = ranks.rank() == 0 ? 2. : 4. + 2. * ranks.rank() / ranks.size();
  for (int is_complete = 0; MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE), is_complete == 0;)
  {
    if (!outcome.error.empty() && clock.total() > patience)
    {
      outcome.report();
      MPI_Abort(MPI_COMM_WORLD, own[0]);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (own[1] == agreed[1])
    outcome.report();
  return agreed[0];
}
} // namespace

int run_program(const std::vector<std::string> &arguments)
{
  Timers timers;
  std::optional<CommandLine> to_run;
  const Outcome without_mpi = attempt(
      [&]
      {
        const CommandLine command(arguments);
        if (command.action == CommandLine::Action::run ||
            command.action == CommandLine::Action::check)
          to_run = command;
        else if (is_first_process())
          std::cout << answer(command);
        return ExitStatus::done;
      });
  if (!to_run)
  {
    // A rank that failed first would have the launcher end the one that tells why.
    if (!is_first_process())
      return 0;
    without_mpi.report();
    return static_cast<int>(without_mpi.status);
  }

  const Runtime runtime;
  catch_signals();
  MPI_Comm channel = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &channel);
  const int status = conclude(attempt([&] { return run_case(*to_run, timers); }), channel);
  MPI_Comm_free(&channel);
  return status;
}
} // namespace residua
