#include "fixed_choice.h"

using Split = FixedChoice<residua::Refinement::split>;

RESIDUA_PLUGIN(Split, "h", "Splits the marked cells and keeps their degree.")
