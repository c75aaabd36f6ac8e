#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace residua
{
// RESIDUA_VECTOR_ABI starts the names of functions on registers in the x86-64 vector ABI.
#if defined(RESIDUA_SCALAR)
inline constexpr std::size_t simd_bytes = 8;
#elif defined(__AVX512F__)
inline constexpr std::size_t simd_bytes = 64;
#define RESIDUA_VECTOR_ABI "_ZGVeN8"
#elif defined(__AVX2__)
inline constexpr std::size_t simd_bytes = 32;
#define RESIDUA_VECTOR_ABI "_ZGVdN4"
#elif defined(__AVX__)
inline constexpr std::size_t simd_bytes = 32;
#define RESIDUA_VECTOR_ABI "_ZGVcN4"
#elif defined(__x86_64__)
inline constexpr std::size_t simd_bytes = 16;
#define RESIDUA_VECTOR_ABI "_ZGVbN2"
#else
inline constexpr std::size_t simd_bytes = 16;
#endif

template <typename Number>
struct Register;

template <>
struct Register<double>
{
  using Lanes [[gnu::vector_size(simd_bytes)]] = double;
  using Integers [[gnu::vector_size(simd_bytes)]] = std::int64_t;
};

template <>
struct Register<float>
{
  using Lanes [[gnu::vector_size(simd_bytes)]] = float;
  using Integers [[gnu::vector_size(simd_bytes)]] = std::int32_t;
};

} // namespace residua

/// The functions of <cmath>, for numbers and for registers of doubles: from glibc's libmvec where
/// it has them all, and lane by lane elsewhere. Pack and the formulas both compute with them.
namespace residua::simd
{
using Lanes = Register<double>::Lanes;
inline constexpr std::size_t width = simd_bytes / sizeof(double);

/// Subtracts, since adding would turn -0 into 0.
inline Lanes broadcast(const double value)
{
  return value - Lanes{};
}

#define RESIDUA_BY_LANE_1(name)                                                                    \
  using std::name;                                                                                 \
  inline Lanes name(const Lanes a)                                                                 \
  {                                                                                                \
    Lanes result{};                                                                                \
    _Pragma("GCC unroll 8") for (std::size_t lane = 0; lane < width; ++lane) result[lane] =        \
        std::name(a[lane]);                                                                        \
    return result;                                                                                 \
  }

#if defined(RESIDUA_VECTOR_ABI) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 35
#define RESIDUA_PACKED_1(name)                                                                     \
  using std::name;                                                                                 \
  Lanes name(Lanes) noexcept asm(RESIDUA_VECTOR_ABI "v_" #name);
#define RESIDUA_PACKED_2(name)                                                                     \
  using std::name;                                                                                 \
  Lanes name(Lanes, Lanes) noexcept asm(RESIDUA_VECTOR_ABI "vv_" #name);
#else
#define RESIDUA_PACKED_1 RESIDUA_BY_LANE_1
#define RESIDUA_PACKED_2(name)                                                                     \
  using std::name;                                                                                 \
  inline Lanes name(const Lanes a, const Lanes b)                                                  \
  {                                                                                                \
    Lanes result{};                                                                                \
    for (std::size_t lane = 0; lane < width; ++lane)                                               \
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
#undef RESIDUA_VECTOR_ABI
} // namespace residua::simd
