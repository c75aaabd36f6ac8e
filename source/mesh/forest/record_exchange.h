#pragma once

#include "base/communicator.h"

#include <cstddef>
#include <vector>

namespace residua
{
/// As deliver(), for records of any length. The targets must not fall.
std::vector<std::vector<double>> deliver_records(std::vector<std::vector<double>> records,
                                                 const std::vector<int> &targets,
                                                 const Communicator &communicator);

/// The ranks hold consecutive ranges of one list of records. Cuts the list anew, so that this rank
/// holds `new_count` of them.
void redistribute_records(std::vector<std::vector<double>> &records, std::size_t new_count,
                          const Communicator &communicator);
} // namespace residua
