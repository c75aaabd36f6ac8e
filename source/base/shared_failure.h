#pragma once

#include "base/communicator.h"

#include <residua/errors.h>

namespace residua
{
/// A failure that all ranks throw together, so that a handler may go on to communicate. Any other
/// exception may be one rank's alone, and must pass up to the program's edge.
class SharedFailure : public ComputationError
{
public:
  using ComputationError::ComputationError;
};

/// The equations are too ill-conditioned to be solved more closely.
class RoundOffFailure : public SharedFailure
{
public:
  using SharedFailure::SharedFailure;
};

/// Has each rank do its own work, and shares the first ComputationError.
template <typename Work>
void together(const Communicator &ranks, const Work &work)
{
  std::string failure;
  try
  {
    work();
  }
  catch (const ComputationError &error)
  {
    failure = error.what();
  }
  if (!(failure = ranks.first_text(failure)).empty())
    throw SharedFailure(failure);
}
} // namespace residua
