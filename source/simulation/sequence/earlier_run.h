#pragma once

#include "simulation/sequence/whole_solution.h"

namespace residua
{
/// The last state in the output folder that `Equation/Start from` names.
class EarlierRun
{
public:
  /// Changes no file. A run that is resumed in the folder `resumed` reads its own copy, if it has
  /// one. All ranks must call it. Throws InputError.
  EarlierRun(const Case &input, const std::filesystem::path &resumed, const Communicator &ranks);

  /// Which state it is, for the introduction.
  const std::string &description() const { return account; }

  const std::shared_ptr<const WholeSolution> &solution() const { return whole; }

  /// Once, and if there are to be checkpoints: the original may be gone when the run is resumed.
  void leave_copy_in(const OutputFolder &folder);

private:
  void read(const Case &input, const std::filesystem::path &folder, const Communicator &ranks);

  std::string account;
  std::shared_ptr<const WholeSolution> whole;
  /// On rank 0: the contents by the path in the folder. The originals may be moved aside first.
  std::map<std::filesystem::path, std::string> files;
};
} // namespace residua
