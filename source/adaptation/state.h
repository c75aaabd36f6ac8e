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
  /// Further functions, of a scheme or an estimator, as one with that many times the components;
  /// may be empty.
  Vector companion = {};
  /// By how many its degrees are higher than those of u.
  int companion_degrees = 0;
  /// The output fields averaged over time, with the degrees of u and `mean_rows` components.
  Vector means = {};
  unsigned mean_rows = 0;

  /// How many functions this rank's companion holds; 1 if it is empty.
  unsigned companion_count() const;
};
} // namespace residua
