#pragma once

#include <cstdlib>
#include <vector>

/// Whether tests add their long variants, which `ctest -C verification` asks for.
inline bool runs_long_cases()
{
  return std::getenv("RESIDUA_LONG_TESTS") != nullptr;
}

/// The numbers of ranks that long lists of cases are compared on. Three leave uneven shares.
inline std::vector<int> compared_rank_counts()
{
  return runs_long_cases() ? std::vector{2, 3} : std::vector{3};
}

/// The sanitizers' preset asks for this, since flows take up to fifty times as long under them.
inline bool shortens_flows()
{
  return std::getenv("RESIDUA_SHORT_FLOWS") != nullptr;
}
