#pragma once

#include "simulation/sequence/varied_cases.h"

namespace residua
{
/// sweep.csv, and the same table on the terminal.
class SweepTable
{
public:
  explicit SweepTable(const VariedCases &cases);

  /// The row of the next value. One that has failed has no figures.
  void add(const Record &figures, const std::string &status, OutputFolder &folder);

  std::size_t size() const { return rows.size(); }

private:
  Record shown(const Record &row) const;

  std::string subject;
  /// Numbers, if all are constants.
  std::vector<Record::Value> values;
  std::vector<std::string> texts;
  /// Of all rows so far, as a value may bring its own.
  std::vector<std::string> columns;
  std::vector<Record> rows;
  std::string header;
};
} // namespace residua
