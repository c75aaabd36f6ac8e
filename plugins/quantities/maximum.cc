#include "typed_quantity.h"

using Maximum = TypedQuantity<residua::Quantity::Reduction::maximum>;

RESIDUA_PLUGIN(Maximum, "maximum",
               "The greatest value of a formula of the solution, and its place.")
