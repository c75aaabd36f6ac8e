#pragma once

#include <residua/coefficients.h>
#include <residua/tensor.h>

namespace residua
{
/// What an equation's functions get: the state at one pack of points. Members that the place lacks
/// are 0: `normal` inside a cell, and `grad_u` in an equation without a viscous flux.
template <typename T, int dim, int m>
class Point
{
public:
  using Number = T;
  using State = Tensor<T, m>;
  /// A gradient or a flux: [component][direction].
  using Flux = Tensor<Tensor<T, dim>, m>;

  State u;
  Flux grad_u;
  Tensor<T, dim> x;
  Tensor<Pack, dim> normal;
  double t;

  Point(const PointBatch<T> &batch, const CoefficientValues &coefficients_, const unsigned q_)
    : t(batch.time)
    , coefficients(&coefficients_)
    , q(q_)
  {
    const auto read = [&](const auto *array, const int row)
    {
      using Entry = std::decay_t<decltype(*array)>;
      return array != nullptr ? array[row * batch.size + q] : Entry(0.);
    };
    u = make_tensor<m>([&](const int c) { return batch.u[c * batch.size + q]; });
    grad_u = make_tensor<m>(
        [&](const int c)
        { return make_tensor<dim>([&](const int d) { return read(batch.grad_u, d * m + c); }); });
    normal = make_tensor<dim>([&](const int d) { return read(batch.normal, d); });
    x = make_tensor<dim>([&](const int d) { return T(read(batch.x, d)); });
    if constexpr (std::is_same_v<T, Dual>)
      for (int d = 0; d < dim; ++d)
        x[d].slope = d == batch.varied_direction ? 1. : 0.;
  }

  T operator()(const Coefficient &coefficient, const unsigned entry = 0) const
  {
    return coefficients->get<T>(coefficient.first + entry, q);
  }

private:
  const CoefficientValues *coefficients;
  unsigned q;
};

/// Writes a point's entries of an array [component][q], given the place of its first.
template <typename T, int m, typename = std::enable_if_t<tensor_rank<T> == 0>>
void store(const Tensor<T, m> &state, T *array, const std::size_t size)
{
#pragma GCC unroll 8
  for (int c = 0; c < m; ++c)
    array[c * size] = state[c];
}

/// The same for [direction][component][q].
template <typename T, int dim, int m>
void store(const Tensor<Tensor<T, dim>, m> &flux, T *array, const std::size_t size)
{
#pragma GCC unroll 3
  for (int d = 0; d < dim; ++d)
    store(make_tensor<m>([&](const int c) { return flux[c][d]; }), array + size * d * m, size);
}

template <int m, typename T>
Tensor<T, m> load(const T *array, const std::size_t size)
{
  return make_tensor<m>([&](const int c) { return array[c * size]; });
}
} // namespace residua
