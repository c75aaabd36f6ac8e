#pragma once

#include "mesh/forest/mesh.h"

#include <deal.II/grid/tria.h>

namespace residua::deal_ii
{
/// Why deal.II cannot hold the mesh; empty if it can.
std::string obstacle_to_mirror(const LocalMesh &mesh);

/// Whether the corners of all periodic faces match in order. deal.II's face values do not turn
/// their points across any others.
template <int dim>
bool has_plain_seams(const CoarseMesh &coarse);

/// With the same cells on the same ranks. All ranks must call it.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_triangulation(const LocalMesh &mesh,
                                                               dealii::types::boundary_id of_seams);
} // namespace residua::deal_ii
