#pragma once

#include "curving/given_mesh.h"

namespace residua::curving
{
/// A polynomial displacement that belongs to one corner, edge or face of a wall, and vanishes on
/// its rim. It is written in the hats of the wall's corners (Szabo and Babuska, 1991).
class Bubble
{
public:
  /// For an edge, `opposite` has the edge across each quadrilateral beside it, in the same
  /// direction. Towards those the bubble fades linearly.
  Bubble(const Nodes &corners, const std::vector<std::array<std::size_t, 2>> &opposite);

  /// Takes those values in the inner lobatto_nodes() of that order.
  void interpolate(int order, const std::vector<Coordinates> &values);

  /// `hats` has one for each of `nodes`.
  Coordinates at(const std::vector<double> &hats) const;

  /// Its own corners, and then the opposite ones.
  Nodes nodes;
  /// 0 while it vanishes.
  int order = 0;
  /// The greatest of its values in the nodes.
  double size = 0.;

private:
  std::vector<double> basis_at(const std::vector<double> &hats) const;

  std::size_t corners;
  std::vector<Coordinates> coefficients;
};
} // namespace residua::curving
