#include "sample.h"

RESIDUA_PLUGIN(Sample, "sample-extra", "Outside the search path.")
