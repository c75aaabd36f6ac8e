#pragma once

#include "space/space.h"

namespace residua
{
/// What a run carries from one cycle to the next, besides the mesh.
struct State
{
  std::shared_ptr<const Space> space;
  Vector u;
  /// The strategy's number for each owned cell.
  std::vector<double> memories;
  /// A second function that a scheme needs in a checkpoint; mostly empty.
  Vector companion = {};
};
} // namespace residua
