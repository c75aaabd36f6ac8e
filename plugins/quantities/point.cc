#include "typed_quantity.h"

using PointValue = TypedQuantity<residua::Quantity::Reduction::point>;

RESIDUA_PLUGIN(PointValue, "point", "A formula of the solution at a point.")
