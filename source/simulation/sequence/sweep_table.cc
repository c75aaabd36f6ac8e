#include "simulation/sequence/sweep_table.h"

#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
std::string kind_of(const Record::Entry &entry)
{
  return entry.path.empty() ? "" : entry.path[0];
}

/// A field of a CSV file.
std::string as_field(const std::string &text)
{
  const std::string line = csv_header({text});
  return line.substr(0, line.size() - 1);
}
} // namespace

SweepTable::SweepTable(const VariedCases &cases)
  : subject(cases.variation().subject)
{
  for (std::size_t i = 0; i < cases.size(); ++i)
  {
    texts.push_back(abridged(cases.variation().values[i]));
    if (const std::optional<double> number = cases.number(i))
      values.emplace_back(*number);
  }
  if (values.size() == cases.size())
    return;
  values.clear();
  for (const std::string &text : cases.variation().values)
    values.emplace_back(as_field(text));
}

/// What a cycle shows, but for what tells of the way there; and the first few integrals, unless
/// there are forces or quantities.
Record SweepTable::shown(const Record &row) const
{
  std::size_t width = subject.size();
  for (const std::string &text : texts)
    width = std::max(width, text.size());
  Record result;
  result.entries = {{{}, "", fmt::format("{:>{}}", subject, width), texts[rows.size() - 1]}};
  const bool says_enough =
      std::any_of(row.entries.begin(), row.entries.end(),
                  [](const Record::Entry &entry)
                  { return kind_of(entry) == "forces" || kind_of(entry) == "quantities"; });
  int room = 4;
  for (Record::Entry entry : row.entries)
  {
    if (kind_of(entry) == "integrals" && !says_enough && room-- > 0)
      entry.heading = entry.column;
    if (entry.column != "cycle" && entry.column != "linear_iterations")
      result.entries.push_back(std::move(entry));
  }
  return result;
}

void SweepTable::add(const Record &figures, const std::string &status, OutputFolder &folder)
{
  for (const std::string &column : figures.columns())
    if (std::find(columns.begin(), columns.end(), column) == columns.end())
      columns.push_back(column);
  // No column of a run has a slash at its start.
  Record &row = rows.emplace_back(figures);
  row.entries.push_back({{}, "/value", "", values[rows.size() - 1]});
  row.entries.push_back({{}, "status", "", status});

  std::vector<std::string> all = columns;
  all.emplace_back("status");
  const bool is_taken = std::find(all.begin(), all.end(), subject) != all.end();
  all.insert(all.begin(), is_taken ? "Definitions/" + subject : subject);
  std::string text = csv_header(all);
  all[0] = "/value";
  for (const Record &one : rows)
    text += one.csv_row(all);
  folder.write("sweep.csv", text);

  if (figures.entries.empty())
    return;
  const Record line = shown(figures);
  if (const std::string own = line.table_header(); std::exchange(header, own) != own)
    folder.say(header);
  folder.say(line.table_row());
}
} // namespace residua
