#pragma once

#include "simulation/sequence/earlier_run.h"
#include "simulation/simulation.h"

/// What a single run and a sweep both do before they solve.
namespace residua
{
/// p4est has no 1D, and no 1D problem is large.
bool needs_one_rank(const Case &input);

/// Null without `Start from`. Throws InputError.
std::unique_ptr<EarlierRun> earlier_run(const Request &request, const Case &input,
                                        const Communicator &ranks);

std::string introduction_of(const Request &request, const std::string &description,
                            const Communicator &ranks, const Communicator &world);

/// Prints what `--check` has found.
void tell_of_check(const Request &request, const std::string &introduction, const CoarseMesh &mesh,
                   const Case &input, const Communicator &ranks);

/// Throws InputError if no run has written to the output folder.
void demand_run_to_resume(const Request &request, const Communicator &ranks);

/// Writes what repeats the run. Without a `resumption` to tell of, earlier results move aside.
void open_output(const Request &request, const Case &input, EarlierRun *earlier,
                 const std::string &resumption, OutputFolder &folder, const Communicator &ranks);
} // namespace residua
