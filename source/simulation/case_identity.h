#pragma once

#include "base/ledger.h"
#include "simulation/case.h"

namespace residua
{
/// Notes what a resumed run must not change: the mesh, the equation with its data, the method and
/// the scheme. From a ledger that was read, throws InputError with each key that differs.
void keep_identity(Ledger &ledger, const Case &input, const CoarseMesh &mesh);
} // namespace residua
