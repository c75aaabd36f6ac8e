#pragma once

#include "formula/graph.h"
#include "formula/range.h"

#include <residua/formula.h>

namespace residua::formula
{
/// What is known of a function on the box [-1,1]^4. It is to be sampled along the first three
/// directions. The last stands for all that is only a parameter of it.
struct Enclosure
{
  static constexpr int parameters = 3;
  using Slopes = std::array<double, 4>;

  /// Where the box is best cut in two.
  struct Cut
  {
    int direction = 0;
    double position = 0.;
  };

  static Enclosure constant(const double value) { return {value, {value, value}}; }

  /// Anywhere in `range`, and changing by at most `variation` from the middle of the sampled box.
  static Enclosure anywhere_in(const Range range, const double variation)
  {
    return {range.middle(), range, {}, {variation, 0., 0., 0.5 * range.width()}};
  }

  /// By how much it can change from the middle of the box.
  double variation(const int direction) const
  {
    return std::abs(slopes[direction]) + spreads[direction];
  }

  /// The sampled direction of the largest variation.
  int steepest() const;

  double centre = 0.;
  Range range;
  /// The derivatives lie within `slopes` +- `spreads`.
  Slopes slopes = {};
  Slopes spreads = {};

  /// About how far it may be from the polynomials of the given degree: what samples could miss.
  double remainder = 0.;
  /// The largest such distance of any of its terms, as a share of that term's range.
  double roughness = 0.;
  /// Whether it may have a jump or a kink in the box, in any direction.
  bool is_broken = false;
  Cut cut = {};
  /// How far the round-off of the positions may shift it.
  double noise = 0.;
};

/// Evaluates formulas in interval arithmetic, with the mean value form against overestimates.
class Encloser
{
public:
  explicit Encloser(const Formula &formula);

  /// False for a polynomial of low degree, in which nothing can hide.
  bool may_hide() const { return has_features; }

  /// Gives a variable's values on the next boxes.
  void set(Variable variable, const Enclosure &given);

  /// One for each component, valid until the next call.
  const std::vector<Enclosure> &enclose(unsigned degree);

  /// The same while one variable runs through a span, which is the box's first direction.
  const std::vector<Enclosure> &enclose_along(Variable variable, Range span, unsigned degree);

  /// The hull of each component's ranges at some values of one variable.
  std::vector<Range> ranges_at(Variable variable, std::initializer_list<double> places);

private:
  Enclosure enclose(const Node &node, unsigned degree) const;

  std::vector<Node> nodes;
  std::vector<NodeId> roots;
  bool has_features = false;
  /// x, y, z and t in the middle of the box.
  std::array<double, 4> middle = {};
  std::vector<Enclosure> values;
  std::vector<Enclosure> results;
};
} // namespace residua::formula
