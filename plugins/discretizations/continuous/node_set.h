#pragma once

#include <residua/method.h>

namespace residua
{
/// A vertex, an edge, a face or the inside of a cell, as the bits of its vertices.
using Entity = unsigned;

/// The entities of a box or a simplex. Positions are in straight coordinates.
class CellShape
{
public:
  CellShape(int dimension, bool is_simplex);

  /// The smallest that holds the point.
  Entity entity_at(const Coordinates &y) const;

  /// Its centre, in twelfths.
  TreePoint::Index centre(Entity entity) const;

  Entity face(unsigned number) const;

  static bool is_vertex(const Entity entity) { return (entity & (entity - 1)) == 0; }
  static bool holds(const Entity outer, const Entity inner) { return (inner & ~outer) == 0; }

  /// Whether it is an edge or a face, and so has nodes that cells share and a degree of its own.
  bool is_side(const Entity entity) const { return entity != inside && !is_vertex(entity); }

  const int dimension;
  const bool is_simplex;
  const Entity inside;
  /// All but the inside.
  std::vector<Entity> rim;
};

/// The Lagrange basis with nodes on a cell's rim: Gauss-Lobatto points on a box, and even ones on a
/// simplex.
struct NodeSet
{
  struct Node
  {
    TreePoint::Index index = {};
    Coordinates y = {};
    Entity entity = 0;
  };

  NodeSet(const CellShape &shape, int degree);

  /// Of all basis functions.
  std::vector<double> values_at(const Coordinates &y) const;

  const CellShape shape;
  const int degree;
  /// The nodes' coordinates along an edge.
  const std::vector<double> line;
  const std::vector<Node> nodes;
  /// Between the values in these nodes and in a Space's. On a box, they act along each direction.
  const MatrixPair to_gauss;
  const MatrixPair from_gauss;
};

const NodeSet &node_set(const CoarseMesh &mesh, int degree);
} // namespace residua
