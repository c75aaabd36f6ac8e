#include "typed_quantity.h"

using Integral = TypedQuantity<residua::Quantity::Reduction::integral>;

RESIDUA_PLUGIN(Integral, "integral", "The integral of a formula of the solution.")
