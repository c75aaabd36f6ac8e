#pragma once

#include "curving/true_shape.h"
#include "part.h"

namespace residua::cad
{
/// The faces of a part, or in 2D its curves. A face of a mesh belongs to the one that it lies on.
std::unique_ptr<TrueShape> shape_of(Part part, int dimension);
} // namespace residua::cad
