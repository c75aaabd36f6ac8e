#include "typed_quantity.h"

using Minimum = TypedQuantity<residua::Quantity::Reduction::minimum>;

RESIDUA_PLUGIN(Minimum, "minimum", "The least value of a formula of the solution, and its place.")
