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
  explicit Marking(Parameters section, Regime regime = Regime::steady, bool has_goals = false);

  /// Cells whose indicators nearly tie are marked together, so that symmetries last and the number
  /// of ranks does not matter. A cell whose indicator is 0 is never marked. `costs` are the
  /// unknowns that refining each cell adds; or empty, if they are equal.
  std::vector<bool> mark(const Communicator &ranks, const std::vector<double> &indicators,
                         double tolerance, const std::vector<double> &costs = {}) const;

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
  /// Goals' errors are erratic and their cycles dear. So cells go by their error for what they
  /// cost, and fewer are marked where fewer would reach the tolerance.
  bool is_thrifty;
  double fraction;
};
} // namespace residua
