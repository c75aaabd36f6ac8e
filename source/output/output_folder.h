#pragma once

#include "base/communicator.h"
#include "output/record.h"

#include <filesystem>
#include <ios>

namespace residua
{
/// The text files of a run, and the terminal. Rank 0 writes; a failure throws ComputationError.
class OutputFolder
{
public:
  OutputFolder(std::filesystem::path folder, const Communicator &ranks, bool quiet);

  const std::filesystem::path &path() const { return folder; }

  void write(const std::string &name, const std::string &text) const;

  /// To log.txt and, unless quiet, to the terminal.
  void say(const std::string &line) const;
  void log(const std::string &line) const;

  /// To statistics.csv and, as a line of a table, to say().
  void add_row(const Record &record);

private:
  void write(const std::string &name, const std::string &text, std::ios::openmode mode) const;

  std::filesystem::path folder;
  bool writes;
  bool quiet;
  bool has_rows = false;
};
} // namespace residua
