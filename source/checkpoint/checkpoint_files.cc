#include "checkpoint/checkpoint_files.h"

#include "adaptation/remesh.h"
#include "base/collectives.h"
#include "base/shared_failure.h"
#include "output/files.h"
#include "output/shared_folder.h"
#include "output/vtu_encoding.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <unordered_map>

namespace residua
{
namespace
{
namespace fs = std::filesystem;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

fs::path folder_of(const fs::path &output, const std::size_t number)
{
  return output / "checkpoint" / fmt::format("{:06}", number);
}

fs::path part_file(const fs::path &folder, const std::size_t rank)
{
  return folder / fmt::format("cells-{}", rank);
}

template <typename Work>
void on_first(const Communicator &ranks, const Work &work)
{
  together(ranks,
           [&]
           {
             if (ranks.rank() == 0)
               work();
           });
}

[[noreturn]] void throw_unreadable(const fs::path &draft, const std::string &damage)
{
  throw SharedFailure(fmt::format("the new checkpoint in '{}' does not read back as written: {}. "
                                  "The earlier ones are kept. Check the disk.",
                                  draft.parent_path().string(), damage));
}

/// As rank 0 finds them, the newest first.
std::vector<std::size_t> stored_numbers(const fs::path &output, const Communicator &ranks)
{
  std::vector<std::size_t> numbers;
  std::error_code is_missing;
  if (ranks.rank() == 0)
    for (const auto &entry : fs::directory_iterator(output / "checkpoint", is_missing))
      if (const std::string name = entry.path().filename();
          name.size() < 16 && name.find_first_not_of("0123456789") == std::string::npos)
        numbers.push_back(std::stoull(name));
  std::sort(numbers.rbegin(), numbers.rend());
  return gather_all(ranks, numbers);
}

void append_box(const Cell &box, std::vector<double> &record)
{
  record.push_back(box.tree);
  record.insert(record.end(), box.levels.begin(), box.levels.end());
  for (const std::uint64_t position : box.position)
    record.push_back(static_cast<double>(position));
}

Cell take_box(std::vector<double> &record)
{
  const auto first = record.end() - 7;
  Cell box = {static_cast<std::uint32_t>(first[0])};
  for (int d = 0; d < 3; ++d)
  {
    box.levels[d] = static_cast<std::uint8_t>(first[1 + d]);
    box.position[d] = static_cast<std::uint64_t>(first[4 + d]);
  }
  record.erase(first, record.end());
  return box;
}

std::uint32_t write_cells(const fs::path &path, const State &state,
                          const std::vector<std::size_t> &numbers)
{
  const Space &space = *state.space;
  std::uint32_t sum = 0;
  write_whole_file(
      path,
      [&](std::ostream &out)
      {
        std::vector<double> record;
        const double *companion = state.companion.data();
        const unsigned companions = state.companion_count();
        const auto means_at = [&](const unsigned cell)
        { return state.means.data() + space.offset(cell) / space.components() * state.mean_rows; };
        for (unsigned cell = 0; cell < numbers.size(); ++cell)
        {
          record = {static_cast<double>(numbers[cell]), 0., 1. * space.degree(cell),
                    state.memories[cell]};
          record.insert(record.end(), state.u.data() + space.offset(cell),
                        state.u.data() + space.offset(cell + 1));
          record.insert(record.end(), means_at(cell), means_at(cell + 1));
          if (!state.companion.empty())
          {
            const unsigned size =
                companions * space.block_size(space.degree(cell) + state.companion_degrees);
            record.insert(record.end(), companion, companion + size);
            companion += size;
          }
          if (space.mesh().splits == Splits::directional)
            append_box(space.mesh().cells[cell], record);
          record[1] = static_cast<double>(record.size() - 2);
          sum = checksum(bytes_of(record), sum);
          out << bytes_of(record);
        }
      });
  flush_to_disk(path);
  return sum;
}

/// The files of a checkpoint beside those of cells.
void write_index(const fs::path &draft, const std::string_view levels, const std::string &header)
{
  write_whole_file(draft / "levels", std::string(levels));
  write_whole_file(draft / "header", header);
  for (const fs::path &path : {draft / "levels", draft / "header", draft})
    flush_to_disk(path);
  if (read_whole_file(draft / "header") != header)
    throw_unreadable(draft, "its header differs");
}

bool lacks_any(const std::vector<std::vector<double>> &records, const Communicator &ranks)
{
  return ranks.any(std::count(records.begin(), records.end(), std::vector<double>()) > 0);
}

std::uint32_t checksum_of_file(const fs::path &path)
{
  std::ifstream file(path, std::ios::binary);
  std::uint32_t sum = 0;
  for (std::string block(1U << 20, ' '); file;)
    sum = checksum(
        {block.data(),
         static_cast<std::size_t>(
             file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount())},
        sum);
  return sum;
}
} // namespace

void StoredCheckpoint::Parts::keep(Ledger &ledger)
{
  ledger.keep("parts/cells", cells);
  ledger.keep("parts/first numbers", first_numbers);
  ledger.keep("parts/last numbers", last_numbers);
  ledger.keep("parts/checksums", checksums);
  ledger.keep("parts/checksum of levels", of_levels);
  ledger.keep("parts/rows of means", mean_rows);
  ledger.keep("parts/is directional", is_directional);
}

std::string StoredCheckpoint::Parts::damage_in(const fs::path &folder,
                                               const Communicator &ranks) const
{
  fs::path damaged;
  if (ranks.rank() == 0 && checksum_of_file(folder / "levels") != of_levels)
    damaged = "levels";
  // A file is read by a rank far from its writer, whose machine could answer from its own memory.
  for (std::size_t part = (ranks.rank() + ranks.size() / 2) % ranks.size();
       part < checksums.size() && damaged.empty(); part += ranks.size())
    if (checksum_of_file(part_file(folder, part)) != checksums[part])
      damaged = part_file("", part);
  return ranks.first_text(
      damaged.empty() ? "" : fmt::format("the file '{}' has a wrong checksum", damaged.string()));
}

/// Version 0.1 called every draft `unfinished`.
void remove_unfinished_checkpoints(const fs::path &output, const Communicator &ranks)
{
  if (ranks.rank() > 0)
    return;
  remove_drafts(output / "checkpoint");
  std::error_code ignored;
  fs::remove_all(output / "checkpoint/unfinished", ignored);
}

std::size_t write_checkpoint(const fs::path &output, Ledger ledger, const State &state,
                             const std::size_t keep_number)
{
  const LocalMesh &mesh = state.space->mesh();
  const Communicator &ranks = mesh.communicator;
  remove_unfinished_checkpoints(output, ranks);
  const std::vector<std::size_t> earlier = stored_numbers(output, ranks);
  const std::size_t number = earlier.empty() ? 1 : earlier[0] + 1;
  const fs::path draft = make_shared_draft(folder_of(output, number), ranks);

  const std::vector<std::size_t> numbers = Mesh::cell_numbers(mesh);
  const auto [first, last] = std::minmax_element(numbers.begin(), numbers.end());
  const bool is_directional = mesh.splits == Splits::directional;
  std::vector<std::uint8_t> levels(is_directional ? 0 : mesh.owned);
  for (unsigned cell = 0; cell < levels.size(); ++cell)
    levels[cell] = mesh.cells[cell].level();
  levels = gather_on_first(ranks, levels);
  std::error_code error;
  try
  {
    std::uint32_t sum = 0;
    together(ranks, [&] { sum = write_cells(part_file(draft, ranks.rank()), state, numbers); });
    StoredCheckpoint::Parts parts = {gather_all(ranks, std::vector{numbers.size()}),
                                     gather_all(ranks, std::vector{numbers.empty() ? 1 : *first}),
                                     gather_all(ranks, std::vector{numbers.empty() ? 0 : *last}),
                                     gather_all(ranks, std::vector{sum}),
                                     checksum(bytes_of(levels)),
                                     state.mean_rows,
                                     is_directional};
    parts.keep(ledger);
    on_first(ranks, [&] { write_index(draft, bytes_of(levels), ledger.text()); });
    if (const std::string damage = parts.damage_in(draft, ranks); !damage.empty())
      throw_unreadable(draft, damage);
    on_first(ranks,
             [&]
             {
               fs::rename(draft, folder_of(output, number), error);
               if (error)
                 throw_cannot_write(folder_of(output, number), error);
               flush_to_disk(draft.parent_path());
               for (const std::size_t old : earlier)
                 if (old != keep_number)
                   fs::remove_all(folder_of(output, old), error);
             });
  }
  catch (const SharedFailure &)
  {
    if (ranks.rank() == 0)
      fs::remove_all(draft, error);
    throw;
  }
  return number;
}

std::optional<StoredCheckpoint> StoredCheckpoint::newest(const fs::path &output,
                                                         const Communicator &ranks,
                                                         std::vector<std::string> &damages)
{
  for (const std::size_t number : stored_numbers(output, ranks))
  {
    StoredCheckpoint stored;
    stored.folder = folder_of(output, stored.number = number);
    const std::string damage = stored.open(ranks);
    if (damage.empty())
      return stored;
    damages.push_back(
        fmt::format("The checkpoint '{}' is damaged: {}.", stored.folder.string(), damage));
  }
  return std::nullopt;
}

std::string StoredCheckpoint::open(const Communicator &ranks)
{
  const std::string header =
      ranks.first_text(ranks.rank() == 0 ? read_whole_file(folder / "header") : "");
  try
  {
    parts.keep(ledger = Ledger::parse(header));
  }
  catch (const InputError &error)
  {
    return error.what();
  }
  const std::size_t count = parts.cells.size();
  if (count == 0 || parts.first_numbers.size() != count || parts.last_numbers.size() != count ||
      parts.checksums.size() != count)
    return "its header does not list its files";
  // A rank may remember this name from an earlier run, or from a checkpoint that was dropped.
  await_folder(folder, ranks,
               [&] { return ranks.rank() == 0 || read_whole_file(folder / "header") == header; });
  return parts.damage_in(folder, ranks);
}

std::vector<std::vector<double>>
StoredCheckpoint::read_cells(const std::vector<std::size_t> &numbers) const
{
  const auto [first, last] = std::minmax_element(numbers.begin(), numbers.end());
  std::unordered_map<std::size_t, unsigned> cell_of;
  for (unsigned cell = 0; cell < numbers.size(); ++cell)
    cell_of[numbers[cell]] = cell;
  std::vector<std::vector<double>> records(numbers.size());
  for (std::size_t part = 0; part < parts.cells.size() && !numbers.empty(); ++part)
  {
    if (parts.first_numbers[part] > *last || parts.last_numbers[part] < *first)
      continue;
    std::ifstream file(part_file(folder, part), std::ios::binary);
    const auto read = [&](const std::size_t count)
    {
      std::vector<double> values(count);
      file.read(reinterpret_cast<char *>(values.data()),
                static_cast<std::streamsize>(count * sizeof(double)));
      return values;
    };
    for (std::size_t i = 0; i < parts.cells[part]; ++i)
    {
      const std::vector<double> start = read(2);
      std::vector<double> record = read(static_cast<std::size_t>(start[1]));
      if (const auto cell = cell_of.find(static_cast<std::size_t>(start[0])); cell != cell_of.end())
        records[cell->second] = std::move(record);
    }
  }
  return records;
}

std::vector<std::vector<double>> StoredCheckpoint::restore_levels(Mesh &mesh) const
{
  const std::string levels = read_whole_file(folder / "levels");
  mesh.restore({levels.begin(), levels.end()}, parts.cells);
  std::vector<std::vector<double>> records = read_cells(Mesh::cell_numbers(*mesh.local()));
  const Communicator ranks = mesh.local()->communicator;
  if (ranks.count(records.size()) != levels.size() || lacks_any(records, ranks))
    throw InputError({folder}, "its cells do not fit the mesh.");
  return records;
}

std::vector<std::vector<double>> StoredCheckpoint::restore_boxes(Mesh &mesh) const
{
  const Communicator ranks = mesh.local()->communicator;
  const auto first_of = [&](const int rank)
  {
    const auto stored = parts.cells.begin();
    return parts.cells.size() == static_cast<std::size_t>(ranks.size())
               ? std::accumulate(stored, stored + rank, std::size_t{0})
               : std::accumulate(stored, parts.cells.end(), std::size_t{0}) * rank / ranks.size();
  };
  std::vector<std::size_t> numbers(first_of(ranks.rank() + 1) - first_of(ranks.rank()));
  std::iota(numbers.begin(), numbers.end(), first_of(ranks.rank()));
  std::vector<std::vector<double>> records = read_cells(numbers);
  if (lacks_any(records, ranks))
    throw InputError({folder}, "its cells do not fit the mesh.");
  std::vector<Cell> boxes;
  boxes.reserve(records.size());
  for (std::vector<double> &record : records)
    boxes.push_back(take_box(record));
  mesh.restore(boxes, records);
  return records;
}

State StoredCheckpoint::restore(Mesh &mesh, const unsigned components, const Splits splits) const
{
  std::vector<std::vector<double>> records =
      parts.is_directional ? restore_boxes(mesh) : restore_levels(mesh);
  const std::shared_ptr<const LocalMesh> stored = mesh.local();
  const bool changes_splits = splits == Splits::directional && !parts.is_directional;
  if (changes_splits)
    mesh.restore({stored->cells.begin(), stored->cells.begin() + stored->owned}, records);
  if ((changes_splits ||
       parts.cells.size() != static_cast<std::size_t>(stored->communicator.size())) &&
      !stored->has_given_ranks)
    rebalance(mesh, records);
  return state_of(mesh, records, components, parts.mean_rows);
}
} // namespace residua
