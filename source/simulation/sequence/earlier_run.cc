#include "simulation/sequence/earlier_run.h"

#include "checkpoint/case_identity.h"
#include "output/files.h"
#include "parameters/section.h"
#include "simulation/first_mesh.h"
#include "simulation/sequence/variation.h"

#include <fmt/format.h>

#include <regex>

namespace residua
{
namespace
{
namespace fs = std::filesystem;

constexpr const char *name_of_copy = "started-from";

bool is_there(const fs::path &path)
{
  std::error_code is_not;
  return fs::exists(path, is_not);
}

/// Of a sweep, that of the last value with a checkpoint.
fs::path folder_with_state(const fs::path &output)
{
  fs::path folder = output;
  for (std::size_t i = 0; is_there(output / Variation::folder_name(i)); ++i)
    if (is_there(output / Variation::folder_name(i) / "checkpoint"))
      folder = output / Variation::folder_name(i);
  return folder;
}

/// If a file of the old mesh has moved, one of its name serves: the new case's, or one beside that
/// case or the old results. The checkpoint tells whether it is the same mesh.
void seek_moved_files(const ParameterFile &old, const Case &input, const fs::path &folder)
{
  const auto setting = [](const ParameterFile &file, const char *key)
  { return ParameterFile::content(file.root().subsection("Mesh")).find_setting(key); };
  for (const char *const key : {"File", "Geometry"})
  {
    Setting *const lost = setting(old, key);
    if (lost == nullptr || lost->value.empty() || is_there(folder / lost->value))
      continue;
    std::vector<fs::path> places = {folder, fs::absolute(input.root.location().file).parent_path()};
    for (const ParameterFile::Value &own : input.file.values())
      if (own.key == std::string("Mesh/") + key && !own.text.empty())
        places.push_back(fs::path(own.text).parent_path());
    const fs::path name = fs::path(lost->value).filename();
    const auto place = std::find_if(places.begin(), places.end(),
                                    [&](const fs::path &one) { return is_there(one / name); });
    if (place == places.end())
      throw InputError(fmt::format("its Mesh/{} '{}' is gone. Put that file into '{}'.", key,
                                   lost->value, folder.string()));
    lost->value = *place / name;
  }
}

/// As in " That run has failed."; empty for one that is done.
std::string remark_on_ending(const fs::path &folder)
{
  const std::string summary = read_whole_file(folder / "summary.json");
  std::smatch status;
  if (!std::regex_search(summary, status, std::regex(R"re("status": "([a-z]+)")re")))
    return " That run has not ended, or was killed.";
  return status[1] == "done"     ? ""
         : status[1] == "failed" ? " That run has failed."
                                 : " That run has stopped short of its end.";
}

StoredCheckpoint last_checkpoint(const fs::path &folder, const Communicator &ranks,
                                 std::string &remarks)
{
  std::vector<std::string> damages;
  std::optional<StoredCheckpoint> stored = StoredCheckpoint::newest(folder, ranks, damages);
  for (const std::string &damage : damages)
    remarks += " " + damage;
  if (!stored)
    throw InputError(damages.empty() ? "it has no checkpoint. A run leaves one unless it fails "
                                       "first, or Checkpoint/Enabled is false."
                                     : "it has no whole checkpoint." + remarks);
  return std::move(*stored);
}
} // namespace

EarlierRun::EarlierRun(const Case &input, const fs::path &resumed, const Communicator &ranks)
{
  const fs::path copy = resumed / name_of_copy;
  const bool has_copy =
      ranks.any(ranks.rank() == 0 && !resumed.empty() && is_there(copy / "parameters.prm"));
  const fs::path folder = ranks.first_text(ranks.rank() > 0 ? fs::path()
                                           : has_copy       ? copy
                                                            : folder_with_state(input.initial.run));
  try
  {
    read(input, folder, ranks);
  }
  catch (const InputError &error)
  {
    throw InputError(Parameters(input.root).subsection("Equation").location("Start from"),
                     fmt::format("Equation/Start from: cannot start from '{}': {}", folder.string(),
                                 error.what()));
  }
}

void EarlierRun::read(const Case &input, const fs::path &folder, const Communicator &ranks)
{
  if (ranks.any(!is_there(folder / "parameters.prm")))
    throw InputError(is_there(folder) ? "it is not the output folder of a run, as it has no "
                                        "parameters.prm."
                                      : "there is no such folder.");
  std::string remarks = remark_on_ending(folder);
  StoredCheckpoint stored = last_checkpoint(folder, ranks, remarks);

  const ParameterFile file(folder / "parameters.prm");
  if (file.root().dimension() != input.root.dimension())
    throw InputError(fmt::format("that run is {}D, and this one {}D.", file.root().dimension(),
                                 input.root.dimension()));
  seek_moved_files(file, input, folder);
  const Case old(file);
  bool was_cut = false;
  stored.ledger.keep("case/mesh is cut", was_cut);
  const std::shared_ptr<const CoarseMesh> coarse =
      load_mesh(old, was_cut, ranks, [](std::size_t /*cells*/) {}).coarse;
  try
  {
    keep_identity(stored.ledger, file, *coarse);
  }
  catch (const InputError &error)
  {
    // The last line is advice on resuming.
    const std::string faults = error.what();
    throw InputError("its input has changed since it ran.\n" +
                     faults.substr(0, faults.rfind('\n')));
  }
  Mesh mesh(coarse, 0, Communicator(MPI_COMM_SELF));
  whole = std::make_shared<WholeSolution>(old, stored.restore(mesh, old.problem.components.size()));

  double time = 0.;
  std::size_t cycle = 0;
  stored.ledger.keep("time", time);
  stored.ledger.keep("cycle", cycle);
  account = fmt::format("It starts from the state {} in '{}'.{}",
                        old.time.regime() == Regime::steady ? fmt::format("of cycle {}", cycle)
                                                            : fmt::format("at t = {:.6g}", time),
                        folder.string(), remarks);

  if (ranks.rank() > 0 || !input.checkpoint.enabled)
    return;
  for (const fs::directory_entry &entry : fs::directory_iterator(stored.folder))
    files[entry.path().lexically_relative(folder)] = read_whole_file(entry.path());
  if (is_there(folder / "summary.json"))
    files["summary.json"] = read_whole_file(folder / "summary.json");
  files["parameters.prm"] = file.print(ParameterFile::Format::prm);
}

void EarlierRun::leave_copy_in(const OutputFolder &folder)
{
  // In the order of their names, parameters.prm follows the checkpoint, and so shows that it is
  // whole.
  const fs::path copy = folder.path() / name_of_copy;
  for (const auto &[name, content] : std::exchange(files, {}))
    if (!is_there(copy / name))
    {
      write_whole_file(copy / name, content);
      flush_to_disk(copy / name);
    }
}
} // namespace residua
