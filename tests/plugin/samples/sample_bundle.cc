#include "sample.h"

RESIDUA_PLUGIN(Sample, "sample-bundled", "Named unlike its library.")
