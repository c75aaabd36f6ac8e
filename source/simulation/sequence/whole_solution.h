#pragma once

#include "adaptation/state.h"
#include "mesh/coarse/tree_search.h"
#include "simulation/case.h"

namespace residua
{
/// A run's state, of which each rank has all, so that it can be read at any point.
class WholeSolution
{
public:
  /// All ranks of the state must call it.
  WholeSolution(const Case &input, const State &state);

  PointInCell locate(const PointInTree &point) const;

  double value(const PointInCell &point, unsigned component) const;
  double slope(const PointInCell &point, unsigned component, int direction) const;

  int degree(const unsigned cell) const { return degrees[cell]; }
  double size(unsigned cell) const;

  /// How many cells like the one at that point lie along a vector.
  double cells_along(const PointInCell &point, const Coordinates &vector) const;

  const std::shared_ptr<const CoarseMesh> coarse;
  const TreeSearch search;
  const std::vector<std::string> components;
  const Variables variables;
  /// The name of the run's `Adaptivity/Strategy`; empty if its mesh was fixed.
  const std::string strategy;

private:
  /// The values of the Lagrange polynomials in each direction.
  using Factors = std::array<std::array<double, longest_line>, 3>;

  /// A box within one cell, or one that is halved further.
  struct Node
  {
    /// 0 within a cell. Parts are numbered as children are.
    unsigned first_child = 0;
    unsigned cell = 0;
    Directions halved = 0;
  };

  /// Makes the tree below a node, in whose box those cells lie, at least in part.
  void grow(unsigned node, const Cell &box, const std::vector<unsigned> &members);
  Factors factors_at(const PointInCell &point) const;
  double sum(unsigned cell, unsigned component, const Factors &factors) const;

  std::vector<Cell> cells;
  std::vector<int> degrees;
  std::vector<std::size_t> offsets;
  std::vector<double> values;
  /// The coarse cells come first.
  std::vector<Node> nodes;
};

/// The volume of a cell, as the map at one reference point suggests it.
double size_at(const CoarseMesh &coarse, const Cell &cell, const Coordinates &reference);

/// The name of `Adaptivity/Strategy`, or nothing for a fixed mesh.
std::string strategy_of(const Case &input);
} // namespace residua
