#pragma once

#include "mesh/cell.h"

#include <p4est_connectivity.h>
#include <p8est_connectivity.h>

#include <vector>

namespace residua
{
/// A periodic face of a tree. Each is listed from both sides.
struct Seam
{
  unsigned tree = 0;
  unsigned face = 0;
  FaceSide behind;
};

/// Joins trees at the seams, and at their edges and corners, in linear time. The connectivity must
/// list every edge and corner, with aligned edges, as deal.II's does.
void join_seams(const std::vector<Seam> &seams, p4est_connectivity_t &connectivity);
void join_seams(const std::vector<Seam> &seams, p8est_connectivity_t &connectivity);
} // namespace residua
