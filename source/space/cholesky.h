#pragma once

#include <residua/pack.h>

#include <vector>

namespace residua
{
/// The inverse of a symmetric, positive definite matrix in each lane.
class Cholesky
{
public:
  /// entry(i, j) is called for j <= i.
  template <typename Entry>
  Cholesky(const std::size_t size_, const Entry &entry)
    : size(size_)
    , factor(size * size)
  {
    for (std::size_t i = 0; i < size; ++i)
      for (std::size_t j = 0; j <= i; ++j)
      {
        Pack rest = entry(i, j);
        for (std::size_t k = 0; k < j; ++k)
          rest -= factor[i * size + k] * factor[j * size + k];
        factor[i * size + j] = j < i ? rest * factor[j * size + j] : 1. / sqrt(rest);
      }
  }

  void solve(Pack *x) const
  {
    for (std::size_t i = 0; i < size; ++i)
    {
      for (std::size_t k = 0; k < i; ++k)
        x[i] -= factor[i * size + k] * x[k];
      x[i] *= factor[i * size + i];
    }
    for (std::size_t i = size; i-- > 0;)
    {
      x[i] *= factor[i * size + i];
      for (std::size_t k = 0; k < i; ++k)
        x[k] -= factor[i * size + k] * x[i];
    }
  }

private:
  std::size_t size;
  /// By rows, with the diagonal inverted.
  std::vector<Pack> factor;
};
} // namespace residua
