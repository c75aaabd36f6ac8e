#pragma once

#include "formula/pack.h"

#include <cmath>

/// The functions of <cmath>, for numbers and for packs: from glibc's libmvec where it has them all,
/// and lane by lane elsewhere.
namespace residua::formula::math
{
#define RESIDUA_BY_LANE_1(name)                                                                    \
  using std::name;                                                                                 \
  inline Pack name(const Pack a)                                                                   \
  {                                                                                                \
    Pack result{};                                                                                 \
    _Pragma("GCC unroll 8") for (std::size_t lane = 0; lane < lanes; ++lane) result[lane] =        \
        std::name(a[lane]);                                                                        \
    return result;                                                                                 \
  }

#if defined(RESIDUA_VECTOR_ABI) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 35
#define RESIDUA_PACKED_1(name)                                                                     \
  using std::name;                                                                                 \
  Pack name(Pack) noexcept asm(RESIDUA_VECTOR_ABI "v_" #name);
#define RESIDUA_PACKED_2(name)                                                                     \
  using std::name;                                                                                 \
  Pack name(Pack, Pack) noexcept asm(RESIDUA_VECTOR_ABI "vv_" #name);
#else
#define RESIDUA_PACKED_1 RESIDUA_BY_LANE_1
#define RESIDUA_PACKED_2(name)                                                                     \
  using std::name;                                                                                 \
  inline Pack name(const Pack a, const Pack b)                                                     \
  {                                                                                                \
    Pack result{};                                                                                 \
    for (std::size_t lane = 0; lane < lanes; ++lane)                                               \
      result[lane] = std::name(a[lane], b[lane]);                                                  \
    return result;                                                                                 \
  }
#endif

RESIDUA_BY_LANE_1(abs)
RESIDUA_BY_LANE_1(floor)
RESIDUA_BY_LANE_1(ceil)
RESIDUA_BY_LANE_1(round)
RESIDUA_BY_LANE_1(sqrt)
RESIDUA_PACKED_1(exp)
RESIDUA_PACKED_1(log)
RESIDUA_PACKED_1(log2)
RESIDUA_PACKED_1(log10)
RESIDUA_PACKED_1(sin)
RESIDUA_PACKED_1(cos)
RESIDUA_PACKED_1(tan)
RESIDUA_PACKED_1(asin)
RESIDUA_PACKED_1(acos)
RESIDUA_PACKED_1(atan)
RESIDUA_PACKED_1(sinh)
RESIDUA_PACKED_1(cosh)
RESIDUA_PACKED_1(tanh)
RESIDUA_PACKED_1(asinh)
RESIDUA_PACKED_1(acosh)
RESIDUA_PACKED_1(atanh)
RESIDUA_PACKED_1(erf)
RESIDUA_PACKED_1(erfc)
RESIDUA_PACKED_2(atan2)
RESIDUA_PACKED_2(pow)

#undef RESIDUA_BY_LANE_1
#undef RESIDUA_PACKED_1
#undef RESIDUA_PACKED_2
} // namespace residua::formula::math
