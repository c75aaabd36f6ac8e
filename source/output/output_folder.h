#pragma once

#include "base/communicator.h"
#include "output/record.h"

#include <filesystem>
#include <fstream>
#include <map>

namespace residua
{
/// The text files of a run, and the terminal. Rank 0 writes; a failure throws ComputationError.
class OutputFolder
{
public:
  OutputFolder(std::filesystem::path folder, const Communicator &ranks, bool quiet);

  /// A folder within `parent`, or that folder itself, for a run that neither speaks nor logs.
  OutputFolder(const OutputFolder &parent, const std::string &name, const Communicator &ranks);

  OutputFolder(const OutputFolder &) = delete;
  OutputFolder &operator=(const OutputFolder &) = delete;
  ~OutputFolder() { show(""); }

  const std::filesystem::path &path() const { return folder; }

  void write(const std::string &name, const std::string &text) const;

  /// To log.txt and, unless quiet, to the terminal.
  void say(const std::string &line) const;
  void log(const std::string &line) const;

  /// Redraws the last line of a terminal, and does nothing elsewhere.
  void show(const std::string &line) const;

  /// Whether what is said goes to a terminal.
  bool is_interactive() const { return interactive; }

  /// To a CSV file, whose first row sets the columns. A row that lacks the last of them waits for
  /// one that has it.
  void add_row(const std::string &name, const Record &record);

  /// As a line of a table, to say().
  void tabulate(const Record &record);

private:
  void create(const Communicator &ranks) const;
  void check(const std::ofstream &file, const std::string &name) const;
  void write(const std::string &name, const std::string &text, std::ios::openmode mode) const;

  std::filesystem::path folder;
  bool writes;
  bool quiet;
  bool interactive;
  bool logs = true;
  bool has_table = false;
  struct Table
  {
    std::ofstream file;
    std::vector<std::string> columns;
  };
  std::map<std::string, Table> tables;
};
} // namespace residua
