#pragma once

#include "base/communicator.h"

#include <cstddef>
#include <vector>

namespace residua
{
/// The ranks hold consecutive ranges of one list of records. Cuts the list anew, so that this rank
/// holds `new_count` of them.
void redistribute_records(std::vector<std::vector<double>> &records, std::size_t new_count,
                          const Communicator &communicator);
} // namespace residua
