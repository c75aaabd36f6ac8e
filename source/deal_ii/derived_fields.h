#pragma once

#include "output/vtu_writer.h"

#include <residua/deal_ii/postprocessor.h>

namespace residua::deal_ii
{
/// Those of a DataPostprocessor, without values. ParaView's vectors have 3 components and its
/// tensors 9. Throws ComputationError if the names and their interpretation do not match.
template <int dim>
std::vector<Field> empty_fields(const dealii::DataPostprocessor<dim> &postprocessor);

/// The same with the values in the points of a piece of the state.
template <int dim>
std::vector<Field> derived_fields(const dealii::DataPostprocessor<dim> &postprocessor,
                                  const State<dim> &state, const LagrangePiece &piece);
} // namespace residua::deal_ii
