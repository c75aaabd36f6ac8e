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
} // namespace residua
