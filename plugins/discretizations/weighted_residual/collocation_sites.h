#pragma once

#include "strong_residual.h"

namespace residua
{
/// The point as a group of its own, on the boundary if it lies there. Empty outside the mesh.
std::optional<SiteGroup> site_at(const LocalMesh &mesh, const std::vector<double> &point);

/// At least that many points of the mesh: those of the coarsest Chebyshev grid on its bounding box
/// that has them.
SiteGroup chebyshev_sites(const LocalMesh &mesh, std::size_t count);
} // namespace residua
