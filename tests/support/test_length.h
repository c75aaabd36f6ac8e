#pragma once

#include <cstdlib>

/// Whether tests add their long variants, which `ctest -C verification` asks for.
inline bool runs_long_cases()
{
  return std::getenv("RESIDUA_LONG_TESTS") != nullptr;
}

/// The sanitizers' preset asks for this, since flows take up to fifty times as long under them.
inline bool shortens_flows()
{
  return std::getenv("RESIDUA_SHORT_FLOWS") != nullptr;
}
