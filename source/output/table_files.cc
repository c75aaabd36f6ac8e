#include "output/table_files.h"

#include "mesh/forest/record_exchange.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
void TableFiles::write(const std::string &name, const std::vector<std::string> &columns,
                       const std::vector<std::vector<double>> &rows)
{
  std::vector<std::vector<double>> all = rows;
  const std::size_t total = ranks.count(all.size());
  redistribute_records(all, ranks.rank() == 0 ? total : 0, ranks);
  std::stable_sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  std::string text = csv_header(columns);
  for (const std::vector<double> &row : all)
    text += fmt::format("{}\n", fmt::join(row, ","));
  std::string file = name + ".csv";
  std::replace(file.begin(), file.end(), '/', '_');
  folder.write(file, text);
}
} // namespace residua
