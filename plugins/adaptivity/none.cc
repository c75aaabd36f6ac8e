#include "fixed_choice.h"

using Keep = FixedChoice<residua::Refinement::none>;

RESIDUA_PLUGIN(Keep, "none", "Solves once, on the first mesh.")
