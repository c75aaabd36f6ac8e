#pragma once

#include "accuracy/layers.h"

namespace residua
{
// A layer may hide where a boundary gives a flux which the solution does not take up. A reaction, a
// capacity or a flow along the boundary makes it. All ranks must make the same calls.

/// Adds their squared norms.
void add_flux_layers(const Operator &form, const Vector &u, double time, const NormWeights &weights,
                     LayerParts &squares);

void visit_flux_layers(const Operator &form, const Vector &u, double time,
                       const NormWeights &weights,
                       const std::function<void(const HiddenLayer &)> &visit);

/// Adds what they would change of a flux that depends on the state, times an adjoint's jumps.
void add_flux_layer_products(const Operator &form, const Vector &u, double time,
                             const NormWeights &weights, const FaceValues &jumps_of_adjoint,
                             LayerParts &products);
} // namespace residua
