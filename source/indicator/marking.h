#pragma once

#include "base/communicator.h"

#include <residua/parameters.h>

namespace residua
{
/// Picks the cells to refine.
class Marking
{
public:
  /// Reads its keys from the `Adaptivity` section.
  explicit Marking(Parameters section);

  /// Cells whose indicators nearly tie are marked together, so that symmetries last and the number
  /// of ranks does not matter. A cell whose indicator is 0 is never marked.
  std::vector<bool> mark(const Communicator &ranks, const std::vector<double> &indicators,
                         double tolerance) const;

private:
  enum class Rule
  {
    doerfler,
    equidistribution,
    fixed_fraction
  };

  Rule rule;
  double fraction;
};
} // namespace residua
