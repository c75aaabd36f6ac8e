#pragma once

#include <cstddef>

namespace residua::formula
{
// RESIDUA_VECTOR_ABI starts the names of functions on such packs in the x86-64 vector ABI.
#if defined(RESIDUA_SCALAR)
constexpr std::size_t lanes = 1;
#elif defined(__AVX512F__)
constexpr std::size_t lanes = 8;
#define RESIDUA_VECTOR_ABI "_ZGVeN8"
#elif defined(__AVX2__)
constexpr std::size_t lanes = 4;
#define RESIDUA_VECTOR_ABI "_ZGVdN4"
#elif defined(__x86_64__)
constexpr std::size_t lanes = 2;
#define RESIDUA_VECTOR_ABI "_ZGVbN2"
#else
constexpr std::size_t lanes = 2;
#endif

/// The values at several points, in the type that glibc's vector functions take.
using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

/// Subtracts, since adding would turn -0 into 0.
inline Pack broadcast(const double value)
{
  return value - Pack{};
}
} // namespace residua::formula
