#include "space/line_kernel.h"

#include <algorithm>

namespace residua
{
namespace
{
template <unsigned rows, unsigned columns, Write write, typename Number>
void apply_of_size(const Matrix1D &matrix, const Lines lines, const BasicPack<Number> *in,
                   BasicPack<Number> *out)
{
  if constexpr (columns >= 4)
    if (matrix.parity() != 0)
      return folded_line_kernel<rows, columns, write, Number>(matrix.folded<Number>(),
                                                              matrix.parity(), lines, in, out);
  line_kernel<rows, columns, write>(matrix.data<Number>(), matrix.rows(), matrix.columns(), lines,
                                    in, out);
}

template <Write write, typename Number>
void apply_matrix(const Matrix1D &matrix, const Lines lines, const BasicPack<Number> *in,
                  BasicPack<Number> *out)
{
  const unsigned rows = matrix.rows();
  const unsigned columns = matrix.columns();
  with_unrolled(columns,
                [&](const auto n)
                {
                  if (rows == columns)
                    return apply_of_size<n, n, write>(matrix, lines, in, out);
                  // To and from one more quadrature point.
                  if constexpr (write == Write::set && std::is_same_v<Number, double> && n > 0 &&
                                n < 10)
                  {
                    if (rows == columns + 1)
                      return apply_of_size<n + 1, n, write>(matrix, lines, in, out);
                    if (rows + 1 == columns)
                      return apply_of_size<n - 1, n, write>(matrix, lines, in, out);
                  }
                  line_kernel<0, n, write>(matrix.data<Number>(), rows, columns, lines, in, out);
                });
}

template <unsigned fixed, unsigned fields, typename Number, typename P>
[[gnu::noinline]] void to_ends_kernel(const Number *__restrict ends, const unsigned any,
                                      const Lines lines, const P *in, P *lower, P *upper)
{
  const std::size_t n = fixed > 0 ? fixed : any;
  const std::size_t stride = lines.stride;
  const std::size_t size = stride * lines.blocks;
  for (unsigned block = 0; block < lines.blocks; ++block, in += n * stride)
    for (std::size_t s = 0; s < stride; ++s, ++lower, ++upper)
    {
      std::array<P, 4> sums = {};
#pragma GCC unroll 12
      for (std::size_t k = 0; k < n; ++k)
#pragma GCC unroll 4
        for (unsigned row = 0; row < 4; row += 3 - fields)
          sums[row] += ends[row * n + k] * in[k * stride + s];
#pragma GCC unroll 2
      for (unsigned field = 0; field < fields; ++field)
      {
        lower[field * size] = sums[field];
        upper[field * size] = sums[2 + field];
      }
    }
}

template <unsigned fixed, unsigned fields, typename Number, typename P>
[[gnu::noinline]] void from_ends_kernel(const Number *__restrict ends, const unsigned any,
                                        const Lines lines, const P *lower, const P *upper, P *out)
{
  const std::size_t n = fixed > 0 ? fixed : any;
  const std::size_t stride = lines.stride;
  const std::size_t size = stride * lines.blocks;
  const std::size_t last = (fields - 1) * size;
  for (unsigned block = 0; block < lines.blocks; ++block, out += n * stride)
    for (std::size_t s = 0; s < stride; ++s, ++lower, ++upper)
    {
      const std::array<P, 4> values = {lower[0], lower[last], upper[0], upper[last]};
#pragma GCC unroll 12
      for (std::size_t k = 0; k < n; ++k)
      {
        P sum = out[k * stride + s];
#pragma GCC unroll 4
        for (unsigned row = 0; row < 4; row += 3 - fields)
          sum += ends[row * n + k] * values[row];
        out[k * stride + s] = sum;
      }
    }
}
} // namespace

template <typename Number>
void TensorProduct<Number>::apply(const Matrix1D &matrix, const Lines lines, const P *in, P *out,
                                  const Write write)
{
  if (write == Write::set)
    apply_matrix<Write::set>(matrix, lines, in, out);
  else
    apply_matrix<Write::add>(matrix, lines, in, out);
}

template <typename Number>
void TensorProduct<Number>::apply(const P *matrix, const unsigned n, const Lines lines, const P *in,
                                  P *out, const Write write)
{
  with_unrolled(n,
                [&](const auto size)
                {
                  if (write == Write::set)
                    line_kernel<size, size, Write::set>(matrix, n, n, lines, in, out);
                  else
                    line_kernel<size, size, Write::add>(matrix, n, n, lines, in, out);
                });
}

template <typename Number>
void TensorProduct<Number>::apply_all(const Matrix1D &first, const Matrix1D &matrix,
                                      const int dimension, const unsigned count, const P *in,
                                      P *out, std::vector<P> &scratch)
{
  if (dimension == 0)
    std::copy_n(in, count, out);
  const std::size_t largest =
      std::size_t{count} * power(std::max(matrix.rows(), matrix.columns()), dimension);
  room(scratch, 2 * largest);
  for (int d = 0; d < dimension; ++d)
  {
    P *target = d + 1 == dimension ? out : &scratch[d * largest];
    apply(d == 0 ? first : matrix,
          {power(matrix.rows(), d), count * power(matrix.columns(), dimension - 1 - d)}, in, target,
          Write::set);
    in = target;
  }
}

template <typename Number>
void TensorProduct<Number>::to_ends(const Basis1D &basis, const unsigned fields, const Lines lines,
                                    const P *in, P *lower, P *upper)
{
  const unsigned any = basis.ends.columns();
  with_unrolled(any,
                [&](const auto n)
                {
                  if (fields == 1)
                    to_ends_kernel<n, 1>(basis.ends.data<Number>(), any, lines, in, lower, upper);
                  else
                    to_ends_kernel<n, 2>(basis.ends.data<Number>(), any, lines, in, lower, upper);
                });
}

template <typename Number>
void TensorProduct<Number>::from_ends(const Basis1D &basis, const unsigned fields,
                                      const Lines lines, const P *lower, const P *upper, P *out)
{
  const unsigned any = basis.ends.columns();
  with_unrolled(
      any,
      [&](const auto n)
      {
        if (fields == 1)
          from_ends_kernel<n, 1>(basis.ends.data<Number>(), any, lines, lower, upper, out);
        else
          from_ends_kernel<n, 2>(basis.ends.data<Number>(), any, lines, lower, upper, out);
      });
}

std::vector<double> apply_to_cell(const std::array<const Matrix1D *, 3> &matrices,
                                  const int dimension, const unsigned count, const double *in)
{
  unsigned remaining = count;
  for (int d = 0; d < dimension; ++d)
    remaining *= matrices[d]->columns();
  std::vector<double> values(in, in + remaining);

  unsigned stride = 1;
  for (int d = 0; d < dimension; ++d)
  {
    const Matrix1D &matrix = *matrices[d];
    remaining /= matrix.columns();
    std::vector<double> next(std::size_t{stride} * matrix.rows() * remaining);
    with_unrolled(matrix.columns(),
                  [&](const auto n)
                  {
                    line_kernel<0, n, Write::set>(matrix.data<double>(), matrix.rows(),
                                                  matrix.columns(), {stride, remaining},
                                                  values.data(), next.data());
                  });
    values.swap(next);
    stride *= matrix.rows();
  }
  return values;
}

template struct TensorProduct<double>;
template struct TensorProduct<float>;
} // namespace residua
