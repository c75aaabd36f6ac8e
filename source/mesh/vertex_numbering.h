#pragma once

#include "mesh/mesh.h"
#include "mesh/p4est_api.h"

namespace residua
{
/// In 1D each face is a vertex.
Vertices vertices_of_intervals(const LocalMesh &mesh);

/// All ranks call it.
template <int dim>
Vertices vertices_of_forest(const typename P4est<dim>::Forest &forest);
} // namespace residua
