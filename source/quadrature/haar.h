#pragma once

#include "quadrature/piece_points.h"

#include <functional>

namespace residua
{
/// Sorts a function on a region by length scales, with the Haar wavelets of a subdivision. Weights
/// that are powers of the length give its Sobolev norms of negative and fractional order.
class HaarSeries
{
public:
  /// What varies within a leaf counts as no longer than `longest`.
  HaarSeries(const Subdivision &subdivision, double longest);

  /// For each leaf, with the function at its points.
  void add(unsigned leaf, const PiecePoints &points, const Pack *values);

  /// The sum of weight(length) times the squared L2 norm of each detail, without the mean.
  double squared_norm(const std::function<double(double)> &weight) const;

  double integral() const;
  double measure() const;

private:
  struct Sums
  {
    double measure = 0.;
    double integral = 0.;
    /// Of the function less its mean; only in a leaf.
    double square = 0.;
  };

  std::vector<Sums> totals() const;

  const std::vector<Piece> &pieces;
  double longest;
  std::vector<Sums> leaves;
};
} // namespace residua
