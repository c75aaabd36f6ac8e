#include "typed_quantity.h"

using Mean = TypedQuantity<residua::Quantity::Reduction::mean>;

RESIDUA_PLUGIN(Mean, "mean", "The mean of a formula of the solution over a volume or an area.")
