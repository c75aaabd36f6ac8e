#include "formula/table_breaks.h"

namespace residua::formula
{
namespace
{
/// Up to so many, every kink is a corner.
constexpr std::size_t few_kinks = 1000;
constexpr std::size_t fewest_kinks_of_a_curve = 32;
constexpr double round_off = 1e-15;

/// A table along one axis.
struct Lines
{
  const std::vector<double> &x;
  const std::vector<double> &values;
  std::vector<std::size_t> starts;
  std::size_t stride;

  double at(const std::size_t start, const std::size_t knot) const
  {
    return values[start + knot * stride];
  }

  /// How far any line is from its chord between two other knots, beyond round-off.
  double bend(const std::size_t before, const std::size_t knot, const std::size_t after) const
  {
    const double length = x[after] - x[before];
    double largest = 0.;
    for (const std::size_t start : starts)
    {
      const double rise = at(start, after) - at(start, before);
      const double chord = at(start, before) + rise * ((x[knot] - x[before]) / length);
      largest = std::max(largest, std::abs(at(start, knot) - chord) -
                                      round_off * (std::abs(chord) + std::abs(rise) +
                                                   std::abs(rise * x[knot] / length)));
    }
    return largest;
  }

  bool differ(const std::size_t knot, const std::size_t other, const double share) const
  {
    return std::any_of(starts.begin(), starts.end(),
                       [&](const std::size_t start) {
                         return std::abs(at(start, knot) - at(start, other)) >
                                share * std::abs(at(start, knot));
                       });
  }

  /// Whether all lines stay that near their polynomials through the knots at Chebyshev points.
  bool are_smooth(const std::size_t first, const std::size_t last, const double tolerance) const
  {
    constexpr std::size_t count = 9;
    const double length = x[last] - x[first];
    std::array<std::size_t, count> knots = {};
    std::array<double, count> s = {};
    for (std::size_t k = 0; k < count; ++k)
    {
      const double share = 0.5 - 0.5 * std::cos(M_PI * static_cast<double>(k) / (count - 1));
      knots[k] = std::lower_bound(&x[first], &x[last], x[first] + share * length) - x.data();
      s[k] = (x[knots[k]] - x[first]) / length;
    }
    for (const std::size_t start : starts)
    {
      std::array<double, count> newton = {};
      for (std::size_t k = 0; k < count; ++k)
      {
        newton[k] = at(start, knots[k]);
        for (std::size_t j = 0; j < k; ++j)
          newton[k] = (newton[k] - newton[j]) / (s[k] - s[j]);
      }
      // Between knots that are far apart, the polynomial may leave the straight line.
      for (std::size_t twice = 2 * first; twice <= 2 * last; ++twice)
      {
        const std::size_t lower = twice / 2;
        const std::size_t upper = twice - lower;
        const double position = (0.5 * (x[lower] + x[upper]) - x[first]) / length;
        double fit = 0.;
        for (std::size_t k = count; k-- > 0;)
          fit = newton[k] + (position - s[k]) * fit;
        if (!(std::abs(fit - 0.5 * (at(start, lower) + at(start, upper))) <= tolerance))
          return false;
      }
    }
    return true;
  }
};

/// The knots of one position.
struct Kink
{
  std::size_t first;
  std::size_t last;
};

/// Adds the corners after `from`, up to `to`.
void add_corners(const Lines &lines, const Kink *const from, const Kink *const to,
                 const std::optional<double> tolerance, TableBreaks &breaks)
{
  const std::size_t count = to - from;
  const bool may_be_curve = tolerance && count >= fewest_kinks_of_a_curve;
  if (!may_be_curve || lines.are_smooth(from->last, to->first, *tolerance))
  {
    for (const Kink *kink = may_be_curve ? to : from + 1; kink <= to; ++kink)
    {
      breaks.corners.push_back(lines.x[kink->first]);
      breaks.ends_curve.push_back(may_be_curve);
    }
    return;
  }
  // The sharpest, but away from the ends, or a zigzag would take quadratic time.
  const Kink *sharpest = from + count / 2;
  double largest = 0.;
  for (const Kink *kink = from + count / 4; kink <= to - count / 4; ++kink)
    if (const double bend = lines.bend(from->last, kink->first, to->first); bend > largest)
    {
      largest = bend;
      sharpest = kink;
    }
  add_corners(lines, from, sharpest, tolerance, breaks);
  add_corners(lines, sharpest, to, tolerance, breaks);
}
} // namespace

TableBreaks::TableBreaks(const Table &table, const std::size_t axis)
{
  const Lines lines = {table.knots(axis), table.values(), table.lines_along(axis),
                       table.stride(axis)};
  const std::vector<double> &x = lines.x;
  std::vector<Kink> kinks;
  for (std::size_t first = 0, last = 0; first < x.size(); first = ++last)
  {
    while (last + 1 < x.size() && x[last + 1] == x[first])
      ++last;
    // The slopes of collinear rows differ by the round-off of their differences.
    const bool is_jump = last > first && lines.differ(first, last, 1e-9);
    if (is_jump)
      jumps.push_back(x[first]);
    const std::size_t before = first > 0 ? first - 1 : first;
    const std::size_t after = std::min(last + 1, x.size() - 1);
    if (is_jump || (before == first || after == last ? lines.differ(before, after, 0.)
                                                     : lines.bend(before, first, after) > 0.))
      kinks.push_back({first, last});
  }
  if (kinks.empty())
    return;

  // The more rows there are, the more it is worth to pass over the rounding of their digits.
  std::optional<double> tolerance;
  if (kinks.size() > few_kinks)
  {
    const auto [least, greatest] = std::minmax_element(lines.values.begin(), lines.values.end());
    tolerance = std::min(1e-4, 1e-9 * static_cast<double>(kinks.size())) * (*greatest - *least);
  }
  corners = {x[kinks.front().first]};
  ends_curve = {false};
  add_corners(lines, &kinks.front(), &kinks.back(), tolerance, *this);
}

std::optional<double> TableBreaks::corner_in(const Range range) const
{
  const auto first = std::upper_bound(corners.begin(), corners.end(), range.low);
  const auto end = std::upper_bound(first, corners.end(), range.high);
  if (first == end)
    return std::nullopt;
  const auto next = std::lower_bound(first, end - 1, range.middle());
  return next > first && range.middle() - next[-1] < *next - range.middle() ? next[-1] : *next;
}

bool TableBreaks::jumps_in(const Range range) const
{
  const auto next = std::upper_bound(jumps.begin(), jumps.end(), range.low);
  return next != jumps.end() && *next <= range.high;
}

std::optional<double> TableBreaks::length_of_curve(const double position) const
{
  const auto next = std::upper_bound(corners.begin(), corners.end(), position);
  if (next == corners.end() || !ends_curve[next - corners.begin()])
    return std::nullopt;
  return *next - next[-1];
}
} // namespace residua::formula
