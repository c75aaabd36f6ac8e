#pragma once

#include <residua/postprocessor.h>

#include <cstdint>
#include <variant>

namespace residua
{
/// The figures of one moment of a run.
class Record : public Results
{
public:
  using Path = std::vector<std::string>;
  using Value = std::variant<double, std::int64_t, std::string, std::vector<double>,
                             std::vector<std::int64_t>>;

  struct Entry
  {
    /// In summary.json; empty to stay out of it.
    Path path;
    /// In statistics.csv and on the terminal; empty likewise.
    std::string column;
    std::string heading;
    Value value;
  };

  void set(const Path &path, double value, const std::string &heading) override;
  void set_list(const Path &path, const std::vector<double> &values) override;

  std::string json() const;
  std::string csv_header() const;
  std::string csv_row() const;
  std::string table_header() const;
  std::string table_row() const;

  std::vector<Entry> entries;
};
} // namespace residua
