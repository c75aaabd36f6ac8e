#include "sample.h"

RESIDUA_PLUGIN(Sample, "sample-scale", "Named as its library is.")
