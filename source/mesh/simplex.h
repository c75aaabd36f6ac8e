#pragma once

#include "mesh/cell.h"

#include <residua/mesh.h>

#include <algorithm>
#include <cmath>

/// A triangle or a tetrahedron has two sets of coordinates.
///
/// In the straight ones it is 1 >= y_0 >= y_1 >= y_2 >= 0, and vertex k has its first k coordinates
/// at 1. Halving all axes splits it into 2^d simplices (Freudenthal, 1942).
///
/// In the reference ones it is a box whose upper faces 3 and 5 have collapsed (Duffy, 1982). A
/// polynomial of total degree p has at most degree p in each of them, so the boxes' kernels serve.
///
/// The vertices of a coarse simplex are in the order of their node numbers. Both sides of a face
/// then have the same coordinates along it, at the price of left-handed cells.
namespace residua
{
constexpr bool is_collapsed(const unsigned face)
{
  return face == 3 || face == 5;
}

/// The vertex at a corner of the box.
constexpr unsigned vertex_at(const unsigned corner)
{
  return corner >= 4 ? 3 : std::min(corner, 2U);
}

constexpr unsigned corner_at(const unsigned vertex)
{
  return vertex == 3 ? 4 : vertex;
}

constexpr unsigned vertex_opposite(const unsigned face)
{
  return face < 2 ? 1 - face : face / 2 + 1;
}

/// Both are the same for a box.
inline Coordinates to_reference(const Cell &cell, Coordinates y)
{
  for (int k = 0; cell.is_simplex && k < 2; ++k)
    y[k] = y[k + 1] < 1. ? std::clamp((y[k] - y[k + 1]) / (1. - y[k + 1]), 0., 1.) : 0.;
  return y;
}

inline Coordinates to_straight(const Cell &cell, Coordinates xi)
{
  for (int k = 1; cell.is_simplex && k >= 0; --k)
    xi[k] += xi[k + 1] * (1. - xi[k]);
  return xi;
}

/// From the straight coordinates of a cell to those of its parent.
inline Coordinates to_parent(const Cell &cell, const Coordinates &y)
{
  Coordinates along_axes = {};
  for (int k = 0; k < 3; ++k)
    along_axes[cell.path[k]] = (static_cast<double>(cell.position[cell.path[k]] % 2) + y[k]) / 2;
  const Cell parent = cell.parent();
  return {along_axes[parent.path[0]], along_axes[parent.path[1]], along_axes[parent.path[2]]};
}

/// From the straight coordinates of a cell to those of its coarse cell.
inline Coordinates to_tree(const Cell &cell, const Coordinates &y)
{
  Coordinates result = {};
  for (int k = 0; k < 3; ++k)
    result[cell.path[k]] =
        (static_cast<double>(cell.position[cell.path[k]]) + y[k]) / cell.cells_across(k);
  return result;
}

/// The barycentric coordinates, from straight ones that count in parts of `whole`.
template <typename Number>
std::array<Number, 4> barycentric(const std::array<Number, 3> &y, const Number whole)
{
  return {whole - y[0], y[0] - y[1], y[1] - y[2], y[2]};
}
} // namespace residua
