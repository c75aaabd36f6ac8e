#include "fixed_choice.h"

using RaiseDegree = FixedChoice<residua::Refinement::raise_degree>;

RESIDUA_PLUGIN(RaiseDegree, "p", "Raises the degree of the marked cells and keeps the mesh.")
