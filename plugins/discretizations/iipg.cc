#include "interior_penalty.h"

using Incomplete = InteriorPenalty<0>;

RESIDUA_PLUGIN(Incomplete, "iipg", "Incomplete interior penalty: no symmetry term.")
