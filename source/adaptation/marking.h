#pragma once

#include "base/communicator.h"
#include "problem/forcing.h"

#include <residua/parameters.h>

namespace residua
{
/// Picks the cells to refine.
class Marking
{
public:
  /// Reads its keys from the `Adaptivity` section.
  explicit Marking(Parameters section, Regime regime = Regime::steady);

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

  /// The default comes first.
  static std::vector<std::pair<std::string, Rule>> rules(Regime regime);

  Rule rule;
  double fraction;
};
} // namespace residua
