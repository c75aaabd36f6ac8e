#pragma once

#include "space/basis.h"

#include <residua/pack.h>

#include <array>

namespace residua
{
/// For a scheme whose values on a cell's faces are not just those of its polynomial. Batches of
/// ghost cells are numbered after the owned ones.
class TraceRule
{
public:
  /// For each face of a batch of cells, [component][node].
  using Faces = std::array<Pack *, 6>;

  /// A side of a batch of faces whose nodes are not the quadrature points.
  struct Mortar
  {
    unsigned side = 0;
    /// From the nodes to the points, along each coordinate of the face.
    std::array<const Matrix1D *, 2> to_points = {};
    /// As [component][node].
    Pack *nodal = nullptr;
  };

  virtual ~TraceRule() = default;

  /// Corrects the polynomial's traces.
  virtual void amend_traces(unsigned batch, const Pack *values, const Faces &traces) = 0;

  /// Corrects the result of testing the faces' integrals with the polynomials' traces.
  virtual void amend_lift(unsigned batch, const Faces &integrals, Pack *result) = 0;

  /// Corrects the values that were interpolated from the mortar's traces.
  virtual void amend_points(unsigned /*batch*/, const Mortar & /*mortar*/, Pack * /*values*/) {}

  /// Follows that, and corrects the mortar's integrals.
  virtual void amend_integrals(const Mortar & /*mortar*/) {}
};
} // namespace residua
