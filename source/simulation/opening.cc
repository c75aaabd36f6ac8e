#include "simulation/opening.h"

#include "output/mesh_report.h"
#include "simulation/method.h"

#include <fmt/format.h>

#include <iostream>

namespace residua
{
bool needs_one_rank(const Case &input)
{
  return input.root.dimension() == 1 && !input.method->partitions_mesh();
}

std::unique_ptr<EarlierRun> earlier_run(const Request &request, const Case &input,
                                        const Communicator &ranks)
{
  if (input.initial.run.empty())
    return nullptr;
  return std::make_unique<EarlierRun>(input, request.resumes ? request.output : "", ranks);
}

std::string introduction_of(const Request &request, const std::string &description,
                            const Communicator &ranks, const Communicator &world)
{
  return fmt::format("{}: {} on {} rank{}{}\n{}\n", request.program, request.case_file,
                     ranks.size(), ranks.size() > 1 ? "s" : "",
                     ranks.size() < world.size() ? " (1D uses no more)" : "", description);
}

void tell_of_check(const Request &request, const std::string &introduction, const CoarseMesh &mesh,
                   const Case &input, const Communicator &ranks)
{
  if (ranks.rank() == 0 && !request.quiet)
    std::cout << introduction << mesh_report(mesh, input.mesh.is_cad_part())
              << "\nThe input is valid.\n";
}

void demand_run_to_resume(const Request &request, const Communicator &ranks)
{
  if (!ranks.any(ranks.rank() == 0 && FolderClaim::holds_a_run(request.output)))
    throw InputError(fmt::format(
        "there is no run to resume in '{}'. Give its folder with --output, or leave out --resume.",
        request.output));
}

void open_output(const Request &request, const Case &input, EarlierRun *const earlier,
                 const std::string &resumption, OutputFolder &folder, const Communicator &ranks)
{
  std::vector<std::string> notices = {resumption};
  if (resumption.empty())
    notices = {request.resumes ? "There is no checkpoint yet, so the run starts anew." : "",
               folder.move_results_aside(ranks)};
  folder.write("parameters.prm", input.file.print(ParameterFile::Format::prm));
  if (earlier != nullptr)
    earlier->leave_copy_in(folder);
  for (const std::string &notice : notices)
    if (!notice.empty())
      folder.say(notice);
}
} // namespace residua
