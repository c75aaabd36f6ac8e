#pragma once

#include "base/ledger.h"

#include <algorithm>

namespace residua
{
/// How many explicit steps an adaptive stride takes, and how many fine cells lie ready around a
/// shock. Fast shocks need short strides or wide margins.
struct Pace
{
  static constexpr std::size_t longest_stride = 50;

  void succeed()
  {
    stride = std::min(stride + 1, longest_stride);
    if (stride > 30 && margin > 1)
    {
      --margin;
      stride = 20;
    }
  }

  void fail()
  {
    if (stride < 20)
      margin = std::min(margin + 1, 8);
    stride = std::max<std::size_t>(2 * stride / 3, 6);
  }

  void keep(Ledger &ledger)
  {
    ledger.keep("pace/stride", stride);
    ledger.keep("pace/margin", margin);
  }

  std::size_t stride = 8;
  int margin = 1;
};
} // namespace residua
