#include "output/output_folder.h"

#include "base/ledger.h"
#include "base/shared_failure.h"
#include "output/files.h"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <utility>

namespace residua
{
namespace
{
/// Open MPI's launcher gives its ranks a terminal, even if its own output goes to a file.
bool writes_to_terminal()
{
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
    return isatty(STDOUT_FILENO) != 0;
  std::error_code is_unknown;
  const std::string of_launcher =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), is_unknown);
  return of_launcher.rfind("/dev/pts", 0) == 0 || of_launcher.rfind("/dev/tty", 0) == 0;
}
} // namespace

OutputFolder::OutputFolder(std::filesystem::path folder_, const Communicator &ranks,
                           const bool quiet_)
  : folder(std::move(folder_))
  , writes(ranks.rank() == 0)
  , quiet(quiet_)
  , interactive(writes && !quiet && writes_to_terminal())
{
  std::string refusal;
  together(ranks,
           [&]
           {
             try
             {
               if (writes)
                 claim = std::make_shared<FolderClaim>(folder);
             }
             catch (const InputError &error)
             {
               refusal = error.what();
             }
           });
  if (!(refusal = ranks.first_text(refusal)).empty())
    throw InputError(refusal);
}

OutputFolder::OutputFolder(const OutputFolder &parent, const std::string &name)
  : folder(parent.folder / name)
  , writes(parent.writes)
  , claim(parent.claim)
  , quiet(true)
  , interactive(parent.interactive)
  , logs(false)
{
  if (writes)
    remove_drafts(folder);
}

OutputFolder::OutputFolder(const OutputFolder &parent, const std::string &name,
                           const Communicator &ranks)
  : OutputFolder(parent.folder / name, ranks, true)
{
  interactive = parent.interactive;
}

std::string OutputFolder::move_results_aside(const Communicator &ranks)
{
  std::filesystem::path place;
  together(ranks, [&] { place = writes ? claim->move_results_aside() : ""; });
  return place.empty() ? ""
                       : fmt::format("The results of an earlier run are now in {}", place.string());
}

void OutputFolder::write(const std::string &name, const std::string &text) const
{
  if (!writes)
    return;
  claim->add(name);
  write_whole_file(folder / name, text);
}

void OutputFolder::keep(Ledger &ledger, const std::string &name)
{
  for (const char *const file : {"statistics.csv", "convergence.csv", "residuals.csv"})
  {
    Table &table = tables[file];
    const std::filesystem::path path = folder / file;
    std::error_code is_missing;
    std::uintmax_t length = 0;
    if (writes && !ledger.restores() && !table.columns.empty())
    {
      append_to_file(path, std::exchange(table.waiting, ""));
      flush_to_disk(path);
      length = std::filesystem::file_size(path, is_missing);
    }
    ledger.keep(fmt::format("{}/{}/columns", name, file), table.columns);
    ledger.keep(fmt::format("{}/{}/length", name, file), length);
    if (!ledger.restores() || !writes)
      continue;
    if (const std::uintmax_t present = std::filesystem::file_size(path, is_missing); is_missing)
      table.columns.clear();
    else if (length > 0 && present > length)
      std::filesystem::resize_file(path, length);
  }
}

void OutputFolder::say(const std::string &line) const
{
  show("");
  if (writes && !quiet)
    std::cout << line << '\n' << std::flush;
  log(line);
}

void OutputFolder::log(const std::string &line) const
{
  if (logs && writes)
    append_to_file(folder / "log.txt", line + "\n");
}

void OutputFolder::show(const std::string &line) const
{
  if (interactive)
    std::cout << '\r' << line << "\x1b[K" << std::flush;
}

void OutputFolder::add_row(const std::string &name, const Record &record)
{
  if (!writes)
    return;
  auto &[waiting, columns] = tables[name];
  if (columns.empty())
  {
    columns = record.columns();
    claim->add(name);
    std::error_code ignored;
    std::filesystem::create_directories(folder, ignored);
    std::filesystem::resize_file(folder / name, 0, ignored);
    waiting = csv_header(columns);
  }
  waiting += record.csv_row(columns);
  if (record.entries.back().column == columns.back())
    append_to_file(folder / name, std::exchange(waiting, ""));
}

void OutputFolder::tabulate(const Record &record)
{
  if (!std::exchange(has_table, true))
    say(record.table_header());
  say(record.table_row());
}
} // namespace residua
