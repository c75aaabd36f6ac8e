#include "program.h"

namespace
{
const std::string peak = "poisson/peak.prm --set Adaptivity/Strategy=none --output o";

TEST_F(Program, TasksThatMpiHasNotJoinedAreRefused)
{
  for (const auto &[variables, advice] :
       {std::pair("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0", "srun --mpi=pmix"),
        {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 PMI_SIZE=4 PMI_RANK=3", "srun --mpi=pmix"},
        {"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1 SLURM_PTY_PORT=1", "srun --mpi=pmix"},
        {"PMI_SIZE=4 PMI_RANK=0", "Use the mpirun of"}})
  {
    const Result result = wait_for(start(peak, 1, std::string("export ") + variables));
    EXPECT_EQ(result.status, 2) << variables;
    EXPECT_TRUE(contains(result.errors, "started 4"));
    EXPECT_TRUE(contains(result.errors, advice));
    EXPECT_FALSE(exists("o"));
  }
}

TEST_F(Program, OneProcessMayRunInAJobOfManyTasks)
{
  // A batch script; srun -n 1; the shell of srun --pty; mpirun -np 1 through a step of its daemons.
  for (const std::string variables :
       {"", "SLURM_STEP_NUM_TASKS=1", "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1",
        "SLURM_STEP_NUM_TASKS=4 OMPI_COMM_WORLD_SIZE=1"})
  {
    const Result result =
        wait_for(start(peak, 1, "export SLURM_NTASKS=4 SLURM_PROCID=0 " + variables));
    EXPECT_EQ(result.status, 0) << variables << ": " << result.errors;
  }
  EXPECT_EQ(wait_for(start(peak, 2, "export SLURM_STEP_NUM_TASKS=2")).status, 0);
  EXPECT_EQ(summary("o")["/ranks"], 2);
}

/// Runs side by side would share that folder, and fail at random.
TEST_F(Program, ALoneRankNeedsNoFolderForMpi)
{
  const Result result =
      wait_for(start(peak, 1, "touch file && export OMPI_MCA_orte_tmpdir_base=$PWD/file/below"));
  EXPECT_EQ(result.status, 0) << result.errors;
}

TEST_F(Program, MpirunPassesOnSigusr1)
{
  const pid_t launcher = start("convection_diffusion/travelling_hill.prm --set "
                               "Time/Scheme=runge-kutta --set 'Time/End time=100' --output o",
                               2);
  watch(launcher, [&] { return exists("o/statistics.csv"); });
  kill(launcher, SIGUSR1);
  EXPECT_EQ(wait_for(launcher).status, 3);
  EXPECT_TRUE(contains(text("o/log.txt"), "Stopped by SIGUSR1"));
  EXPECT_TRUE(exists("o/checkpoint/000001/cells-1"));
}
} // namespace
