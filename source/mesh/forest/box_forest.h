#pragma once

#include "mesh/forest/forest.h"

namespace residua
{
/// Boxes that split in any of their directions. It keeps no tree, so any two halves of a box can
/// merge, in whatever order they were made.
///
/// The boxes that have the same levels and the same parent form a block, which holds every family
/// of its members. Blocks follow Morton's curve by their parents' lower corners, and a rank has
/// whole blocks.
class BoxForest final : public Forest
{
public:
  /// The curve takes the coarse cells in the order in which `first` does.
  explicit BoxForest(const LocalMesh &first);

  /// This rank owns these boxes, and lists them along the curve; their records follow.
  LocalMesh mesh_of(const std::vector<Cell> &boxes,
                    std::vector<std::vector<double>> &records) const;

  LocalMesh adapt(const LocalMesh &present, const std::vector<CellChange> &wishes,
                  std::vector<unsigned> &origins) override;
  std::optional<LocalMesh> rebalance(const LocalMesh &present, const std::vector<double> &costs,
                                     std::vector<std::vector<double>> &records) override;

private:
  /// A box's place on the curve.
  struct Key;

  Key key_of(const Cell &box) const;
  /// The numbers of the boxes, along the curve.
  std::vector<unsigned> order_of(const std::vector<Cell> &boxes) const;
  LocalMesh mesh_of(const std::vector<Cell> &boxes, const std::vector<unsigned> &order) const;
  /// The rank that each owned cell should have.
  std::vector<int> owners_of(const LocalMesh &mesh, const std::vector<double> &costs) const;

  std::shared_ptr<const CoarseMesh> coarse;
  Communicator ranks;
  /// Of each coarse cell, on the curve.
  std::vector<std::uint32_t> places;
};
} // namespace residua
