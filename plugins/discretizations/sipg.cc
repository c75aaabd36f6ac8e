#include "interior_penalty.h"

using Symmetric = InteriorPenalty<1>;

RESIDUA_PLUGIN(Symmetric, "sipg", "Symmetric interior penalty: the full order in L2 too.")
