#pragma once

#include "space/tensor_product.h"

namespace residua
{
/// out = A in, or out += A in, on every line. A size of 0 is taken from the argument instead.
/// The entries of A are numbers, or packs if the lanes have different matrices.
template <unsigned fixed_rows, unsigned fixed_columns, Write write, typename Entry, typename P>
[[gnu::noinline]] void line_kernel(const Entry *__restrict matrix, const unsigned any_rows,
                                   const unsigned any_columns, const Lines lines, const P *in,
                                   P *out)
{
  const std::size_t rows = fixed_rows > 0 ? fixed_rows : any_rows;
  const std::size_t columns = fixed_columns > 0 ? fixed_columns : any_columns;
  const std::size_t stride = lines.stride;
  for (unsigned block = 0; block < lines.blocks;
       ++block, in += columns * stride, out += rows * stride)
    for (std::size_t s = 0; s < stride; ++s)
    {
      std::array<P, (fixed_columns > 0 ? fixed_columns : longest_line)> line;
      line[0] = in[s];
#pragma GCC unroll 12
      for (std::size_t k = 1; k < columns; ++k)
        line[k] = in[k * stride + s];

      const auto row = [&](const std::size_t r) __attribute__((always_inline))
      {
        P sum = matrix[r * columns] * line[0];
        if constexpr (write == Write::add)
          sum += out[r * stride + s];
#pragma GCC unroll 12
        for (std::size_t k = 1; k < columns; ++k)
          sum += matrix[r * columns + k] * line[k];
        out[r * stride + s] = sum;
      };
      if constexpr (fixed_rows > 0)
      {
#pragma GCC unroll 12
        for (std::size_t r = 0; r < fixed_rows; ++r)
          row(r);
      }
      else
        for (std::size_t r = 0; r < rows; ++r)
          row(r);
    }
}

/// The same in half the products, for a matrix with a parity (Solomonoff's even-odd decomposition).
template <unsigned rows, unsigned columns, Write write, typename Number>
[[gnu::noinline]] void folded_line_kernel(const Number *__restrict folded, const Number parity,
                                          const Lines lines, const BasicPack<Number> *in,
                                          BasicPack<Number> *out)
{
  using P = BasicPack<Number>;
  const std::size_t stride = lines.stride;
  for (unsigned block = 0; block < lines.blocks;
       ++block, in += columns * stride, out += rows * stride)
    for (std::size_t s = 0; s < stride; ++s)
    {
      std::array<P, columns> line;
      line[columns / 2] = in[columns / 2 * stride + s];
#pragma GCC unroll 6
      for (std::size_t k = 0; k < columns / 2; ++k)
      {
        const P left = in[k * stride + s];
        const P right = in[(columns - 1 - k) * stride + s];
        line[k] = left + right;
        line[columns - 1 - k] = left - right;
      }
#pragma GCC unroll 6
      for (std::size_t r = 0; r < (rows + 1) / 2; ++r)
      {
        const Number *row = folded + r * columns;
        P even = row[0] * line[0];
        P odd = row[columns - 1] * line[columns - 1];
#pragma GCC unroll 12
        for (std::size_t k = 1; k + 1 < columns; ++k)
          (2 * k < columns ? even : odd) += row[k] * line[k];
        P &upper = out[r * stride + s];
        P &lower = out[(rows - 1 - r) * stride + s];
        upper = write == Write::add ? upper + (even + odd) : even + odd;
        if (2 * r + 1 < rows)
          lower = write == Write::add ? lower + parity * (even - odd) : parity * (even - odd);
      }
    }
}
} // namespace residua
