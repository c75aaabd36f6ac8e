#pragma once

#include "base/ledger.h"
#include "mesh/coarse/coarse_mesh.h"
#include "parameters/parameter_file.h"

namespace residua
{
/// Notes what a resumed run must not change: the mesh, the equation with its data, the method and
/// the scheme. From a ledger that was read, throws InputError with each key that differs.
void keep_identity(Ledger &ledger, const ParameterFile &file, const CoarseMesh &mesh);
} // namespace residua
