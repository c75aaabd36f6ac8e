#pragma once

#include "base/communicator.h"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace residua
{
/// Memory aligned to a cache line; large blocks ask for huge pages, which are quicker to touch.
std::byte *allocate_aligned(std::size_t bytes);
void free_aligned(std::byte *memory) noexcept;

template <typename Number>
struct AlignedAllocator
{
  using value_type = Number;

  AlignedAllocator() = default;
  template <typename Other>
  AlignedAllocator(const AlignedAllocator<Other> & /*other*/)
  {
  }

  Number *allocate(const std::size_t size)
  {
    return reinterpret_cast<Number *>(allocate_aligned(size * sizeof(Number)));
  }
  void deallocate(Number *memory, std::size_t /*size*/) noexcept
  {
    free_aligned(reinterpret_cast<std::byte *>(memory));
  }
  friend bool operator==(AlignedAllocator /*a*/, AlignedAllocator /*b*/) { return true; }
  friend bool operator!=(AlignedAllocator /*a*/, AlignedAllocator /*b*/) { return false; }
};

/// The entries that this rank owns, as [cell][component][node].
template <typename Number>
using BasicVector = std::vector<Number, AlignedAllocator<Number>>;
using Vector = BasicVector<double>;

/// Calls visit(first, count) for pieces that stay in cache.
template <typename Visit>
void in_pieces(const std::size_t size, const Visit &visit)
{
  constexpr std::size_t piece = 2048;
  for (std::size_t first = 0; first < size; first += piece)
    visit(first, std::min(piece, size - first));
}

/// On `size` entries.
template <typename Number>
double local_dot(const Number *a, const Number *b, const std::size_t size)
{
  double sum = 0.;
#pragma omp simd reduction(+ : sum) simdlen(32)
  for (std::size_t i = 0; i < size; ++i)
    sum += static_cast<double>(a[i]) * b[i];
  return sum;
}

template <typename Number>
double dot(const Communicator &ranks, const BasicVector<Number> &a, const BasicVector<Number> &b)
{
  return ranks.sum(local_dot(a.data(), b.data(), a.size()));
}

double norm(const Communicator &ranks, const Vector &a);

/// y = a y + b x
template <typename Number, typename Other>
void combine(const double a, BasicVector<Number> &y, const double b, const BasicVector<Other> &x)
{
#pragma omp simd
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] = static_cast<Number>(a) * y[i] + static_cast<Number>(b) * static_cast<Number>(x[i]);
}

/// y += b x, on `size` entries.
template <typename Number>
void add_multiple(Number *y, const double b, const Number *x, const std::size_t size)
{
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i)
    y[i] += static_cast<Number>(b) * x[i];
}

/// Entry by entry, on `size` entries.
inline void multiply(double *y, const double *factors, const std::size_t size)
{
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i)
    y[i] *= factors[i];
}

/// y = b x
template <typename Number, typename Other>
void assign(BasicVector<Number> &y, const double b, const BasicVector<Other> &x)
{
  y.resize(x.size());
#pragma omp simd
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] = static_cast<Number>(b * x[i]);
}
} // namespace residua
