#include "quadrature/haar.h"

namespace residua
{
HaarSeries::HaarSeries(const Subdivision &subdivision, const double longest_)
  : pieces(subdivision.pieces)
  , longest(longest_)
  , leaves(pieces.size())
{
}

void HaarSeries::add(const unsigned leaf, const PiecePoints &points, const Pack *values)
{
  const double *const weights = numbers(points.weights());
  Sums &sums = leaves[leaf];
  for (std::size_t i = 0; i < points.count(); ++i)
  {
    sums.measure += weights[i];
    sums.integral += weights[i] * numbers(values)[i];
  }
  const double mean = sums.measure > 0. ? sums.integral / sums.measure : 0.;
  for (std::size_t i = 0; i < points.count(); ++i)
    sums.square += weights[i] * std::pow(numbers(values)[i] - mean, 2);
}

std::vector<HaarSeries::Sums> HaarSeries::totals() const
{
  std::vector<Sums> sums = leaves;
  for (std::size_t i = pieces.size(); i-- > 0;)
    if (!pieces[i].is_leaf())
    {
      const Sums *const parts = &sums[pieces[i].first_part];
      sums[i] = {parts[0].measure + parts[1].measure, parts[0].integral + parts[1].integral};
    }
  return sums;
}

/// The length of a wavelet on parts of the widths a and b is sqrt(a b / 3): that is exact for the
/// norm of order -1 in one dimension.
double HaarSeries::squared_norm(const std::function<double(double)> &weight) const
{
  const std::vector<Sums> sums = totals();
  double sum = 0.;
  for (std::size_t i = 0; i < pieces.size(); ++i)
  {
    const Piece &piece = pieces[i];
    if (piece.is_leaf())
    {
      sum += sums[i].square * weight(std::min(thickness(piece.widths), longest) / M_PI);
      continue;
    }
    const Sums &a = sums[piece.first_part];
    const Sums &b = sums[piece.first_part + 1];
    if (a.measure <= 0. || b.measure <= 0.)
      continue;
    const double along = pieces[piece.first_part].widths[piece.cut] *
                         pieces[piece.first_part + 1].widths[piece.cut] / 3.;
    sum += std::pow(a.integral / a.measure - b.integral / b.measure, 2) * a.measure * b.measure /
           sums[i].measure *
           weight(std::sqrt(std::min(along, piece.widths[piece.cut] * thickness(piece.widths))));
  }
  return sum;
}

double HaarSeries::integral() const
{
  return totals()[0].integral;
}

double HaarSeries::measure() const
{
  return totals()[0].measure;
}
} // namespace residua
