#pragma once

#include "space/space.h"

namespace residua
{
/// Between two spaces on one mesh, where cells of equal degree in `high` have equal degrees in
/// `low`.
template <typename Number>
struct DegreeTransfer
{
  /// Adds the function `from` in `low` to `to` in `high`.
  static void add_embedded(const Space &low, const BasicVector<Number> &from, const Space &high,
                           BasicVector<Number> &to);

  /// The transpose of the embedding, which carries residuals down.
  static void restrict(const Space &high, const BasicVector<Number> &from, const Space &low,
                       BasicVector<Number> &to);

  /// Interpolates a function in the nodes of `low`.
  static void interpolate(const Space &high, const BasicVector<Number> &from, const Space &low,
                          BasicVector<Number> &to);
};

/// The nodal values on `cell`, of `degree`, of the function u. `cell` is the owned cell `origin` of
/// the space or one of its children, and the degree is no lower, so nothing is lost.
std::vector<double> values_on_refined_cell(const Space &space, const Vector &u, unsigned origin,
                                           const Cell &cell, int degree);
} // namespace residua
