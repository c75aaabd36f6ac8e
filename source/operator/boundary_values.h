#pragma once

#include "operator/operator.h"

#include <map>

namespace residua
{
/// Values on some batches of a form's boundary faces, as [component][q].
using BoundaryValues = std::map<unsigned, std::vector<Pack>>;

/// Those of u, on the boundaries that give values. All ranks must call it.
BoundaryValues values_where_given(const Operator &form, const Vector &u);
} // namespace residua
