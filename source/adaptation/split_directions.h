#pragma once

#include "adaptation/adaptation.h"

namespace residua
{
/// The directions in which each owned cell is halved if it is split; none if it has no room in
/// those that cause its error. All ranks must call it.
std::vector<Directions> split_directions(const Adaptation &adaptation, const Space &space,
                                         const Estimate &estimate,
                                         const std::vector<LevelRange> &levels);
} // namespace residua
