#pragma once

#include "accuracy/layers.h"

namespace residua
{
/// Adds the squared norm of the layers that may hide where a boundary gives a flux which the
/// solution does not take up. A reaction or a capacity makes them.
void add_flux_layers(const Operator &form, const Vector &u, double time, const NormWeights &weights,
                     LayerParts &squares);
} // namespace residua
