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

  /// Interpolates a function in the nodes of `low`, whose degrees may also be the higher ones.
  static void interpolate(const Space &high, const BasicVector<Number> &from, const Space &low,
                          BasicVector<Number> &to);
};

/// Takes `count` functions from the nodes of `cell` to the `points` Gauss points of `part`, which
/// is that cell or a child in some of its directions; or applies the transpose.
std::vector<double> to_part(int dimension, const Cell &cell, unsigned nodes, const Cell &part,
                            unsigned points, Matrix1D MatrixPair::*direction, unsigned count,
                            const double *values);

/// The nodal values on `cell`, of `degree`, of the L2 projection of u. `cell` is the owned cell
/// `origin` of the space, or one of its children, or the parent whose first child that is. On a
/// simplex, they have yet to be projected onto its modes.
std::vector<double> values_on_new_cell(const Space &space, const Vector &u, unsigned origin,
                                       const Cell &cell, int degree);
} // namespace residua
