#include "app/launcher.h"

#include <residua/errors.h>

#include <fmt/format.h>

#include <cstdlib>
#include <optional>

namespace residua
{
namespace
{
/// The value of the first of these variables that is set.
std::optional<int> number_in(const std::initializer_list<const char *> variables)
{
  for (const char *const name : variables)
    if (const char *const value = std::getenv(name))
      return std::atoi(value);
  return std::nullopt;
}
} // namespace

bool is_first_process()
{
  return number_in({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}).value_or(0) == 0;
}

void check_launch(const Communicator &world)
{
  if (world.size() > 1)
    return;
  // SLURM_NTASKS is what the job may start, and only a step's count is what srun has started.
  const int tasks = number_in({"SLURM_STEP_NUM_TASKS"}).value_or(1);
  // An mpirun may use a step for its daemons, so its own count wins.
  const int started = number_in({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}).value_or(tasks);
  // Of `srun --pty bash`, only the first task lives on.
  const bool is_in_shell = number_in({"SLURM_PTY_PORT"}) && number_in({"SLURM_PROCID"}) == 0;
  if (started <= 1 || (started == tasks && is_in_shell))
    return;
  if (started == tasks)
    throw InputError(fmt::format(
        "Slurm started {} tasks, but MPI has not joined them, so each would solve the whole case. "
        "Use 'srun --mpi=pmix', or mpirun. For separate runs, start each with 'mpirun -np 1'.",
        tasks));
  throw InputError(fmt::format(
      "the launcher started {} processes, but MPI has not joined them, so each would solve the "
      "whole case. Use the mpirun of the MPI that Residua was built with.",
      started));
}
} // namespace residua
