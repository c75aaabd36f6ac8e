#pragma once

#include "operator/mapping_data.h"
#include "problem/problem.h"

namespace residua
{
/// The size of each term of the equation at a batch of points.
class TermSizes
{
public:
  TermSizes(const Problem &problem, int dimension);

  /// `at` has the state and its gradient.
  void measure(const PointBatch<Pack> &at);

  /// The speeds and diffusivities alone, across the cells' reference directions in place of the
  /// axes.
  void measure_across(const PointBatch<Pack> &at, const MappingData &mapping,
                      const Quadrature &rule);

  /// The same along a direction oblique to all axes, in place of the first.
  void measure_obliquely(const PointBatch<Pack> &at);

  Pack speed(const int direction, const unsigned q) const { return speeds[direction * size + q]; }
  Pack diffusivity(const int direction, const unsigned c, const unsigned q) const
  {
    return diffusivities[(direction * m + c) * size + q];
  }
  /// dS_c / du_c
  Pack growth(const unsigned c, const unsigned q) const { return growths[c * size + q]; }

private:
  void measure_along(PointBatch<Pack> at, int direction);
  void measure_growth(const PointBatch<Pack> &at, unsigned c);

  const Problem &problem;
  int dim;
  unsigned m;
  std::size_t size = 0;
  std::vector<Pack> speeds;
  std::vector<Pack> diffusivities;
  std::vector<Pack> growths;
  std::vector<Pack> normal;
  std::vector<Pack> packs;
  std::vector<Dual> duals;
};
} // namespace residua
