#pragma once

#include "accuracy/accuracy.h"
#include "mesh/forest/mesh.h"

namespace residua
{
/// For each owned cell, the factor by which the solution's energy in it gives the squared error
/// that the mesh's distance from the true shape makes. Empty for a mesh that knows of none.
std::vector<double> geometry_factors(const LocalMesh &mesh);

/// For each owned cell, the most by which that distance may change its volume, as a share. Empty
/// likewise.
std::vector<double> displaced_shares(const LocalMesh &mesh);

/// Whether that error leaves too little of what is allowed for refinement to help.
bool is_limited_by_geometry(const Accuracy &accuracy, double allowed);

inline constexpr const char *limit_of_geometry =
    "the mesh is too far from the true shape, which refinement does not mend. Use more coarse "
    "cells "
    "along it, a smaller Mesh/Deviation, or a generator's higher Geometry order";

/// As in "near (0, 1), where the mesh lies 1e-05 from the true shape".
std::string farthest_from_shape(const CoarseMesh &coarse);
} // namespace residua
