#pragma once

#include <residua/postprocessor.h>

#include <cstdint>
#include <variant>

namespace residua
{
class Ledger;

inline std::int64_t as_count(const std::size_t value)
{
  return static_cast<std::int64_t>(value);
}

/// The figures of one moment of a run.
class Record : public Results
{
public:
  using Path = std::vector<std::string>;
  using Value = std::variant<double, std::int64_t, std::string, std::vector<double>,
                             std::vector<std::int64_t>, bool>;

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

  /// Gives an existing column another value.
  void replace(const std::string &column, const Value &value);

  /// Null if no entry has that path.
  const Value *find(const Path &path) const;

  void keep(Ledger &ledger, const std::string &name);

  std::string json() const;
  std::vector<std::string> columns() const;
  /// Columns that it lacks stay empty.
  std::string csv_row(const std::vector<std::string> &columns) const;
  std::string table_header() const;
  std::string table_row() const;

  std::vector<Entry> entries;
};

/// A line of CSV. No text in it is taken for a separator, or by a spreadsheet for a formula.
std::string csv_header(const std::vector<std::string> &columns);
} // namespace residua
