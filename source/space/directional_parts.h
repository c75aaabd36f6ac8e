#pragma once

#include "space/space.h"

namespace residua
{
/// What each reference direction of a cell causes of some error.
using DirectionalParts = std::array<double, 3>;

/// Splits a functional's value for a function among the directions. Each Legendre polynomial beyond
/// a degree gives the size of its term to the direction in which it is beyond. If those are
/// several, they share it as they do the terms that they have alone.
class DirectionalSplitter
{
public:
  DirectionalSplitter(int dimension, unsigned components);

  /// On a batch of boxes with n nodes a direction, as [component][node].
  void split(unsigned n, int degree, const Pack *functional, const Pack *function);

  /// Writes the result of each cell of that batch, scaled to these sums.
  void store(const CellBatch &batch, std::vector<DirectionalParts> &cells, Pack sums) const;

private:
  int dim;
  unsigned m;
  std::array<Pack, 3> parts = {};
  std::vector<Pack> densities;
  std::array<std::vector<Pack>, 2> modes;
  std::vector<Pack> scratch;
};

/// For vectors of a space whose degrees are higher by `enrichment` than those in question. Each
/// cell's parts add up to 1 or 0. Empty unless the mesh splits directionally.
std::vector<DirectionalParts> directional_parts(const Space &space, int enrichment,
                                                const Vector &functional, const Vector &function);

/// One for each owned cell, or none unless the mesh splits directionally.
std::vector<DirectionalParts> zero_parts(const LocalMesh &mesh);

/// The same shares of another sum; or nothing, if they are all 0.
DirectionalParts scaled_to(double sum, DirectionalParts parts);

/// Scaled to a sum of 1; equal if they are all 0.
DirectionalParts shares_of(const DirectionalParts &parts, int dimension);

void add_parts(DirectionalParts &sum, const DirectionalParts &parts, double factor = 1.);
} // namespace residua
