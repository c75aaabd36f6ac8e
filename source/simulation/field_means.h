#pragma once

#include "adaptation/state.h"
#include "output/vtu_writer.h"
#include "quantities/snapshot.h"

namespace residua
{
inline std::string name_of_mean(const std::string &field)
{
  return field + "_mean";
}

/// The output fields averaged over time. They lie in the State, and so follow the mesh.
class FieldMeans
{
public:
  FieldMeans(const Problem &problem, State &state);

  /// Moves the means towards that solution's fields, by a share of the way. The first must be 1.
  void blend(const Snapshot &solution, double share);

  /// Adds them to a piece of the State's space. Until the first blend, they equal the piece's own
  /// fields, so that all files of a series have the same.
  void add_to(LagrangePiece &piece) const;

private:
  State &state;
  const std::vector<OutputField> fields;
  Formula all;
};
} // namespace residua
