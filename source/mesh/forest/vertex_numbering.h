#pragma once

#include "mesh/forest/mesh.h"
#include "mesh/forest/p4est_api.h"

namespace residua
{
/// For a mesh on one rank. It follows the faces, which is much faster than p4est between trees.
Vertices vertices_of_whole_mesh(const LocalMesh &mesh);

/// All ranks call it.
template <int dim>
Vertices vertices_of_forest(typename P4est<dim>::Forest &forest);
} // namespace residua
