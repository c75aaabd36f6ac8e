#include "interior_penalty.h"

using Nonsymmetric = InteriorPenalty<-1>;

RESIDUA_PLUGIN(Nonsymmetric, "nipg", "Nonsymmetric interior penalty: stable for any penalty.")
