#pragma once

#include "adaptation/state.h"
#include "base/ledger.h"

#include <filesystem>

namespace residua
{
/// A checkpoint is a folder `checkpoint/NUMBER` with
///   header     the ledger, which has the checksums of the other files
///   levels     a byte for each cell, in the order of Mesh::cell_numbers; empty if directional
///   cells-R    rank R's cells as doubles: number, length of the rest, degree, memory, values; in a
///              directional mesh, which format 1 lacks, then its tree, 3 levels and 3 positions
/// It is written as a draft, flushed, read back and renamed. Only then do the earlier ones go, but
/// for `keep_number`. Returns its number. Throws SharedFailure.
std::size_t write_checkpoint(const std::filesystem::path &output, Ledger ledger, const State &state,
                             std::size_t keep_number);

/// Those that killed runs have left.
void remove_unfinished_checkpoints(const std::filesystem::path &output, const Communicator &ranks);

/// A checkpoint whose files are whole.
class StoredCheckpoint
{
public:
  /// The newest one that is. Each that is passed over adds a line to `damages`. No file
  /// changes.
  static std::optional<StoredCheckpoint> newest(const std::filesystem::path &output,
                                                const Communicator &ranks,
                                                std::vector<std::string> &damages);

  /// Makes `mesh`, which has the right coarse cells, the stored one, and returns the state on it.
  /// An isotropic one goes on with those splits; a directional one stays so.
  State restore(Mesh &mesh, unsigned components, Splits splits = Splits::isotropic) const;

  bool is_directional() const { return parts.is_directional; }

  std::filesystem::path folder;
  std::size_t number = 0;
  Ledger ledger;

private:
  /// Returns what is damaged, or nothing.
  std::string open(const Communicator &ranks);

  /// The records of the cells with those numbers; empty for those that the files lack.
  std::vector<std::vector<double>> read_cells(const std::vector<std::size_t> &numbers) const;
  std::vector<std::vector<double>> restore_levels(Mesh &mesh) const;
  std::vector<std::vector<double>> restore_boxes(Mesh &mesh) const;

  friend std::size_t write_checkpoint(const std::filesystem::path &, Ledger, const State &,
                                      std::size_t);

  /// Of each file of cells.
  struct Parts
  {
    void keep(Ledger &ledger);

    /// Says which of the files in the folder differs from its checksum, or nothing.
    std::string damage_in(const std::filesystem::path &folder, const Communicator &ranks) const;

    std::vector<std::size_t> cells;
    std::vector<std::size_t> first_numbers;
    std::vector<std::size_t> last_numbers;
    std::vector<std::uint32_t> checksums;
    std::uint32_t of_levels = 0;
    unsigned mean_rows = 0;
    bool is_directional = false;
  } parts;
};
} // namespace residua
