#pragma once

#include "quadrature/piece.h"

namespace residua
{
/// The greatest value of a formula on some regions, from t = 0 to `end_time`; -HUGE_VAL without
/// any. Interval arithmetic leads the search, so it misses no peak, however narrow.
double greatest_value(const LocalMesh &mesh, const std::vector<Region> &regions,
                      const Formula &formula, double end_time);
} // namespace residua
