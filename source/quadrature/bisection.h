#pragma once

#include "quadrature/data_search.h"

namespace residua
{
/// Cuts one region, always where most may hide.
class DataSearch::Bisection
{
public:
  /// Cuts until little may hide, or there are `most_pieces`.
  Bisection(DataSearch &search, unsigned region, const Floors &floors, std::size_t most_pieces);

  /// The norm of each component by the pieces' centres, in its power.
  const std::vector<double> &sizes() const { return held; }

  /// `whole` are those sizes on all regions.
  Subdivision conclude(const std::vector<double> &whole);

  /// What a piece shows of a component's size, without an offset that all of the region has.
  static double size_of(const formula::Enclosure &values, double offset);

private:
  /// One component on one piece.
  struct Finding
  {
    double size = 0.;
    double centre = 0.;
    double width = 0.;
    double remainder = 0.;
    formula::Enclosure::Cut cut = {};
    bool is_broken = false;
    std::array<bool, 3> varies = {};
  };

  void add(Piece piece);
  void cut(unsigned number, formula::Enclosure::Cut where);
  bool can_cut(unsigned number, int direction) const;
  void extrapolate(unsigned tail);
  void weigh(unsigned number, double factor);
  void add_up();
  void choose_degrees();
  /// Returns whether it has cut any.
  bool cut_the_worst(std::size_t most_pieces);

  const Finding &finding(const unsigned number, const unsigned c) const
  {
    return findings[number * components + c];
  }
  double hidden(const unsigned number, const unsigned c) const
  {
    return search.raised(finding(number, c).remainder) * measures[number];
  }

  DataSearch &search;
  const Floors &floors;
  unsigned components;
  Subdivision result;
  std::vector<Finding> findings;
  std::vector<double> measures;
  std::vector<unsigned> parents;
  /// The round-off of the positions.
  double finest = 0.;
  std::vector<double> held;
  std::vector<double> allowed;
};
} // namespace residua
