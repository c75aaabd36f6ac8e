#pragma once

#include "accuracy/unseen_data.h"
#include "indicator/indicator.h"

#include <string>

namespace residua
{
/// A solution with its residual indicator. In time, all are per root of the time.
struct Indicated
{
  const Operator &form;
  const Vector &u;
  double time;
  const NormWeights &weights;
  const Estimate &estimate;
  /// The share of u that the solver's round-off leaves open.
  double noise = 0.;
};

/// What a cell's share is made of.
struct ShareParts
{
  double whole = 0.;
  double layers = 0.;
  double data = 0.;
  bool may_hide_data = false;
};

/// What each direction causes of a cell's share; nothing if data may hide in it. The arguments
/// give the proportions within each of its parts.
DirectionalParts directions_of(const ShareParts &share, const DirectionalParts &of_residual,
                               const DirectionalParts &of_layers, const DirectionalParts &of_data,
                               int dimension);

/// As in "near (0, 1), where ...". All ranks must call it.
std::string place_of_largest(const Space &space, const std::vector<double> &squares,
                             const std::function<ShareParts(unsigned cell)> &parts_of);

/// Each cell's share of the error: its residual, its layers and its unseen data. All ranks must
/// make the same calls.
class ErrorShares
{
public:
  /// `rate` is 1 / step, or 0 in a steady run.
  ErrorShares(const Indicated &solution, double rate);

  /// A cell in which data may hide gets at least `least_of_blind`.
  Estimate cells(double least_of_blind) const;

  /// Where the largest share is and what it is made of, as in "near (0, 1), where ...".
  std::string largest() const;

  /// For a mesh that will stay: what the residual does not tell of. Empty if that is little beside
  /// it and `size`.
  std::string warning(double size) const;

  double total = 0.;
  /// The part that is known not to overstate the error by much.
  double trusted = 0.;
  double irreducible = 0.;
  bool is_blind = false;

private:
  ShareParts parts_of(unsigned cell) const;
  std::string place_of_largest(const std::vector<double> &squares) const;

  std::shared_ptr<const Space> space;
  std::vector<double> residuals;
  std::vector<double> layers;
  UnseenData data;
  std::vector<double> sums;
  std::vector<DirectionalParts> directions;
};
} // namespace residua
