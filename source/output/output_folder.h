#pragma once

#include "base/communicator.h"
#include "output/folder_claim.h"
#include "output/record.h"

#include <filesystem>
#include <map>
#include <memory>

namespace residua
{
/// The text files of a run, and the terminal. Rank 0 writes; a failure throws ComputationError.
class OutputFolder
{
public:
  /// Throws InputError on all ranks if another run is writing there.
  OutputFolder(std::filesystem::path folder, const Communicator &ranks, bool quiet);

  /// A folder within `parent`, or that folder itself, for a run that neither speaks nor logs.
  OutputFolder(const OutputFolder &parent, const std::string &name);

  /// A folder within `parent` for a whole run, which has its own log and only shows its progress.
  OutputFolder(const OutputFolder &parent, const std::string &name, const Communicator &ranks);

  OutputFolder(const OutputFolder &) = delete;
  OutputFolder &operator=(const OutputFolder &) = delete;
  ~OutputFolder() { show(""); }

  const std::filesystem::path &path() const { return folder; }

  /// Whether this rank writes.
  bool is_mine() const { return writes; }

  /// Makes room for a new run. Returns a line that says so, or nothing.
  std::string move_results_aside(const Communicator &ranks);

  /// Puts the tables on the disk and notes their lengths, or cuts them back to those.
  void keep(Ledger &ledger, const std::string &name);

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

  /// The next row starts that file anew.
  void discard(const std::string &name) { tables.erase(name); }

  /// As a line of a table, to say().
  void tabulate(const Record &record);

private:
  std::filesystem::path folder;
  bool writes;
  /// Of the case's own folder, on rank 0.
  std::shared_ptr<FolderClaim> claim;
  bool quiet;
  bool interactive;
  bool logs = true;
  bool has_table = false;
  struct Table
  {
    /// The rows that are not yet in the file.
    std::string waiting;
    std::vector<std::string> columns;
  };
  std::map<std::string, Table> tables;
};
} // namespace residua
