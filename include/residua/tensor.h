#pragma once

#include <array>
#include <type_traits>

namespace residua
{
/// A short vector. A matrix is a Tensor of Tensors.
template <typename T, int n>
struct Tensor
{
  std::array<T, n> entries;

  T &operator[](const int i) { return entries[i]; }
  const T &operator[](const int i) const { return entries[i]; }
};

template <typename T>
inline constexpr int tensor_rank = 0;

template <typename T, int n>
inline constexpr int tensor_rank<Tensor<T, n>> = 1 + tensor_rank<T>;

/// The tensor of entry(0), ..., entry(n - 1).
template <int n, typename Function>
auto make_tensor(const Function &entry)
{
  Tensor<std::decay_t<decltype(entry(0))>, n> result;
#pragma GCC unroll 8
  for (int i = 0; i < n; ++i)
    result[i] = entry(i);
  return result;
}

template <typename A, typename B, int n>
auto operator+(const Tensor<A, n> &a, const Tensor<B, n> &b)
{
  return make_tensor<n>([&](const int i) { return a[i] + b[i]; });
}

template <typename A, typename B, int n>
auto operator-(const Tensor<A, n> &a, const Tensor<B, n> &b)
{
  return make_tensor<n>([&](const int i) { return a[i] - b[i]; });
}

template <typename A, int n>
auto operator-(const Tensor<A, n> &a)
{
  return make_tensor<n>([&](const int i) { return -a[i]; });
}

template <typename Scalar, typename A, int n, typename = std::enable_if_t<tensor_rank<Scalar> == 0>>
auto operator*(const Scalar &factor, const Tensor<A, n> &a)
{
  return make_tensor<n>([&](const int i) { return factor * a[i]; });
}

template <typename Scalar, typename A, int n, typename = std::enable_if_t<tensor_rank<Scalar> == 0>>
auto operator*(const Tensor<A, n> &a, const Scalar &factor)
{
  return factor * a;
}

/// Contracts the last index of `a` with the vector `b`.
template <typename A, typename B, int rows, int n>
auto dot(const Tensor<A, rows> &a, const Tensor<B, n> &b)
{
  if constexpr (tensor_rank < A >> 0)
    return make_tensor<rows>([&](const int i) { return dot(a[i], b); });
  else
  {
    static_assert(rows == n, "The lengths differ.");
    auto sum = a[0] * b[0];
#pragma GCC unroll 8
    for (int i = 1; i < n; ++i)
      sum += a[i] * b[i];
    return sum;
  }
}

/// The matrix of a[i] b[j].
template <typename A, typename B, int rows, int columns>
auto outer(const Tensor<A, rows> &a, const Tensor<B, columns> &b)
{
  return make_tensor<rows>([&](const int i) { return a[i] * b; });
}
} // namespace residua
