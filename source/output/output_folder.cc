#include "output/output_folder.h"

#include <residua/errors.h>

#include <cerrno>
#include <cstring>

#include <iostream>
#include <utility>

#include <fmt/format.h>
#include <unistd.h>

namespace residua
{
OutputFolder::OutputFolder(std::filesystem::path folder_, const Communicator &ranks,
                           const bool quiet_)
  : folder(std::move(folder_))
  , writes(ranks.rank() == 0)
  , quiet(quiet_)
  , interactive(writes && !quiet && isatty(STDOUT_FILENO) != 0)
{
  create(ranks);
  write("log.txt", "");
}

OutputFolder::OutputFolder(const OutputFolder &parent, const std::string &name,
                           const Communicator &ranks)
  : folder(parent.folder / name)
  , writes(parent.writes)
  , quiet(true)
  , interactive(parent.interactive)
  , logs(false)
{
  create(ranks);
}

void OutputFolder::create(const Communicator &ranks) const
{
  std::error_code error;
  if (writes)
    std::filesystem::create_directories(folder, error);
  if (ranks.any(static_cast<bool>(error)))
    throw ComputationError("cannot create the output folder '" + folder.string() +
                           "': " + error.message() + ". Choose another with --output.");
}

void OutputFolder::write(const std::string &name, const std::string &text,
                         const std::ios::openmode mode) const
{
  if (!writes)
    return;
  std::ofstream file(folder / name, mode);
  file << text << std::flush;
  check(file, name);
}

void OutputFolder::check(const std::ofstream &file, const std::string &name) const
{
  if (!file)
    throw ComputationError("cannot write '" + (folder / name).string() +
                           "': " + std::strerror(errno) + ".");
}

void OutputFolder::write(const std::string &name, const std::string &text) const
{
  write(name, text, std::ios::trunc);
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
  if (logs)
    write("log.txt", line + "\n", std::ios::app);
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
  auto &[file, columns] = tables[name];
  if (columns.empty())
  {
    columns = record.columns();
    file.open(folder / name);
    file << fmt::format("{}\n", fmt::join(columns, ","));
  }
  file << record.csv_row(columns);
  if (record.entries.back().column == columns.back())
    file.flush();
  check(file, name);
}

void OutputFolder::tabulate(const Record &record)
{
  if (!std::exchange(has_table, true))
    say(record.table_header());
  say(record.table_row());
}
} // namespace residua
