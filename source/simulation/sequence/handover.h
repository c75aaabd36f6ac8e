#pragma once

#include "quadrature/piece.h"
#include "simulation/sequence/overlay.h"

namespace residua
{
/// The solution of another run as the first state of a case. All ranks must make the same calls.
class Handover
{
public:
  /// The case must outlive it.
  Handover(std::shared_ptr<const WholeSolution> solution, const Case &input,
           const std::shared_ptr<const CoarseMesh> &coarse, const Communicator &ranks);

  /// Why the solution cannot be all that the case starts from; empty if it can.
  const std::string &obstacle() const { return fault; }

  /// What is taken from where, in a line.
  const std::string &account() const { return remarks; }

  /// Of the case's components.
  const Formula &formula() const { return state; }

  /// Whether an adaptive run should take over the solution's cells too.
  bool suits_strategy() const;

  /// Splits cells where the solution's are smaller, and returns their degrees. A steady run never
  /// coarsens, so it stays one level and one degree short: what it does not need then fades out.
  std::vector<int> follow_cells(Mesh &mesh, int first_degree) const;

  /// The same as formula(), but with no detail that the cells' Gauss rules would miss.
  Formula formula_for(const Space &space) const;

private:
  /// Of the solution's cells at a few points of a box within a new cell.
  struct Finest
  {
    /// How many of the smallest would span the box, in each direction.
    Coordinates counts = {};
    int degree = 0;

    /// The directions in which those are clearly more than `count`.
    Directions above(double count) const;
  };

  Finest finest_in(const LocalMesh &mesh, unsigned cell, const Piece &piece) const;
  Subdivision subdivide(const LocalMesh &mesh, unsigned cell) const;

  const Case &input;
  std::shared_ptr<const Overlay> overlay;
  Formula state;
  std::string fault;
  std::string remarks;
};
} // namespace residua
