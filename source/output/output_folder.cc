#include "output/output_folder.h"

#include <residua/errors.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

namespace residua
{
OutputFolder::OutputFolder(std::filesystem::path folder_, const Communicator &ranks,
                           const bool quiet_)
  : folder(std::move(folder_))
  , writes(ranks.rank() == 0)
  , quiet(quiet_)
{
  std::error_code error;
  if (writes)
    std::filesystem::create_directories(folder, error);
  if (ranks.any(static_cast<bool>(error)))
    throw ComputationError("cannot create the output folder '" + folder.string() +
                           "': " + error.message() + ". Choose another with --output.");
  write("log.txt", "");
}

void OutputFolder::write(const std::string &name, const std::string &text,
                         const std::ios::openmode mode) const
{
  if (!writes)
    return;
  std::ofstream file(folder / name, mode);
  if (!(file << text << std::flush))
    throw ComputationError("cannot write '" + (folder / name).string() +
                           "': " + std::strerror(errno) + ".");
}

void OutputFolder::write(const std::string &name, const std::string &text) const
{
  write(name, text, std::ios::trunc);
}

void OutputFolder::say(const std::string &line) const
{
  if (writes && !quiet)
    std::cout << line << '\n' << std::flush;
  log(line);
}

void OutputFolder::log(const std::string &line) const
{
  write("log.txt", line + "\n", std::ios::app);
}

void OutputFolder::add_row(const Record &record)
{
  if (!has_rows)
  {
    write("statistics.csv", record.csv_header());
    say(record.table_header());
    has_rows = true;
  }
  write("statistics.csv", record.csv_row(), std::ios::app);
  say(record.table_row());
}
} // namespace residua
