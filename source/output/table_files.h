#pragma once

#include "output/output_folder.h"

namespace residua
{
/// Writes the postprocessors' tables into the output folder.
class TableFiles : public Tables
{
public:
  TableFiles(const OutputFolder &folder_, const Communicator &ranks_)
    : folder(folder_)
    , ranks(ranks_)
  {
  }

  void write(const std::string &name, const std::vector<std::string> &columns,
             const std::vector<std::vector<double>> &rows) override;

private:
  const OutputFolder &folder;
  Communicator ranks;
};
} // namespace residua
