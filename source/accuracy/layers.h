#pragma once

#include "indicator/dual_norm.h"
#include "operator/face_values.h"

namespace residua
{
/// For each owned cell, by the direction across the faces.
using LayerParts = std::vector<DirectionalParts>;

std::vector<double> sums_of(const LayerParts &layers);

/// The c of a layer of thickness sqrt(k / c): delta or the reaction rate, at [cell][component] i.
double layer_rate(const NormWeights &weights, std::size_t i);

/// The squared norm of the layers that may hide in each owned cell's jumps, against its neighbors
/// and against given boundary values. The penalty lets a solution skip a layer that is much thinner
/// than the cells at a small price, so the residual hardly sees it. All ranks must call it.
LayerParts squared_layers(const Operator &form, const Vector &u, double time,
                          const NormWeights &weights);

/// One that may hide at a point of an owned cell's face.
struct HiddenLayer
{
  unsigned cell;
  unsigned component;
  bool is_at_boundary;
  double height;
  double thickness;
  /// Across it; empty if that is not known.
  std::optional<unsigned> direction = {};
};

/// All ranks must call it.
void visit_hidden_layers(const Operator &form, const Vector &u, double time,
                         const NormWeights &weights,
                         const std::function<void(const HiddenLayer &)> &visit);

/// For each owned cell, the flux that those layers would carry, times the jump of an adjoint z.
/// `of_adjoint` are its boundary values where they are not 0. `errors`, as [cell][component], are
/// added to the heights at boundaries. All ranks must call it.
LayerParts layer_products(const Operator &form, const Vector &u, double time,
                          const NormWeights &weights, const Vector &z, const FaceValues &of_adjoint,
                          const std::vector<double> &errors);
} // namespace residua
