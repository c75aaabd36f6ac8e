#include "formula/antiderivative.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace residua
{
using formula::Range;

Antiderivative::Antiderivative(Formula function_, const double origin_)
  : function(std::move(function_))
  , encloser(function)
  , origin(origin_)
  , scale(origin_ != 0. ? std::abs(origin_) : 1.)
{
}

/// Clenshaw's recurrence.
double Antiderivative::Piece::at(const double u) const
{
  const double s = 2. * (u - span.middle()) / span.width();
  double last = 0.;
  double before = 0.;
  for (unsigned k = points; k > 0; --k)
    before = std::exchange(last, series[k] + 2. * s * last - before);
  return start + series[0] + s * last - before;
}

Antiderivative::Piece Antiderivative::fit(const Range span) const
{
  const auto chebyshev = [](const unsigned k, const unsigned node)
  { return std::cos(M_PI * k * (node + 0.5) / points); };
  std::array<double, points> states = {};
  std::array<double, points> values = {};
  for (unsigned node = 0; node < points; ++node)
    states[node] = span.middle() + 0.5 * span.width() * chebyshev(1, node);
  function.evaluate({points, nullptr, 0., nullptr, nullptr, states.data()}, values.data());

  std::array<double, points + 2> own = {};
  for (unsigned k = 0; k < points; ++k)
    for (unsigned node = 0; node < points; ++node)
      own[k] += 2. / points * values[node] * chebyshev(k, node);
  Piece piece = {span};
  for (unsigned k = 1; k <= points; ++k)
  {
    piece.series[k] = 0.25 * span.width() * (own[k - 1] - own[k + 1]) / k;
    piece.series[0] += k % 2 == 1 ? piece.series[k] : -piece.series[k];
  }
  return piece;
}

/// In rising order, each with the start 0.
std::vector<Antiderivative::Piece> Antiderivative::pieces_of(const Range span)
{
  constexpr std::size_t most_pieces = 50'000;
  std::vector<Piece> found;
  for (std::vector<Range> open = {span}; !open.empty();)
  {
    const Range part = open.back();
    open.pop_back();
    const formula::Enclosure values = encloser.enclose_along(Variable::state, part, points - 1)[0];
    const Piece piece = fit(part);
    const bool is_undefined = !std::isfinite(piece.series[0]) && part.width() < 1e-3 * span.width();
    if ((values.remainder <= 1e-12 * values.range.magnitude() + 1e-200 &&
         std::isfinite(piece.series[0])) ||
        is_undefined || part.width() < 1e-13 * (scale + part.magnitude()) ||
        found.size() > most_pieces)
    {
      found.push_back(piece);
      continue;
    }
    double cut = part.middle() + 0.5 * part.width() * values.cut.position;
    cut = part.low < cut && cut < part.high ? cut : part.middle();
    open.insert(open.end(), {{cut, part.high}, {part.low, cut}});
  }
  return found;
}

/// By spans that double, so that the pieces do not depend on the order of the calls.
void Antiderivative::extend_to(const double u)
{
  const double first_reach = scale / 64.;
  while (pieces.empty() || u > pieces.back().span.high)
  {
    const double end = pieces.empty() ? origin : pieces.back().span.high;
    for (Piece &piece : pieces_of({end, end + std::max(end - origin, first_reach)}))
    {
      piece.start = pieces.empty() ? 0. : pieces.back().at(pieces.back().span.high);
      pieces.push_back(piece);
    }
  }
  while (u < pieces.front().span.low)
  {
    const double end = pieces.front().span.low;
    std::vector<Piece> lower = pieces_of({end - std::max(origin - end, first_reach), end});
    for (auto piece = lower.rbegin(); piece != lower.rend(); ++piece)
    {
      piece->start = pieces.front().start - piece->at(piece->span.high);
      pieces.push_front(*piece);
    }
  }
}

double Antiderivative::operator()(const double u)
{
  if (!(std::abs(u - origin) < 1e12 * std::max(scale, 1.)))
    return NAN;
  if (pieces.empty() || u <= pieces[recent].span.low || u > pieces[recent].span.high)
  {
    extend_to(u);
    recent = std::partition_point(pieces.begin(), pieces.end(),
                                  [u](const Piece &piece) { return piece.span.high < u; }) -
             pieces.begin();
  }
  return pieces[recent].at(u);
}
} // namespace residua
