#include "quantities/extremes.h"

#include "base/collectives.h"
#include "operator/sampler.h"
#include "quantities/support.h"
#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
namespace
{
/// Finds the greatest of the values, or of their negatives.
class Search
{
public:
  Search(const QuantitySection &quantity_, const Snapshot &solution_)
    : quantity(quantity_)
    , solution(solution_)
    , space(solution.form.space())
    , sign(quantity.traits.reduction == Quantity::Reduction::maximum ? 1. : -1.)
    , points(space.mesh())
  {
  }

  /// Returns the range of the points with a weight, and notes the number of the best.
  formula::Range see(const PointBatch<Pack> &at, const Pack *flux, const Pack *weights)
  {
    evaluate(at, flux);
    const std::size_t count = std::size_t{at.size} * Pack::width;
    formula::Range range = {HUGE_VAL, -HUGE_VAL};
    best_point = 0;
    for (std::size_t i = 0; i < count; ++i)
      if (const double value = numbers(values.data())[i]; numbers(weights)[i] > 0.)
      {
        best_point = value > range.high ? i : best_point;
        range = {std::min(range.low, value), std::max(range.high, value)};
      }
    if (range.high > best)
    {
      best = range.high;
      for (int d = 0; d < space.dimension(); ++d)
        place[d] = numbers(at.x)[d * count + best_point];
    }
    return range;
  }

  /// Gauss points see most of a region's range, so only those that could hold more than has been
  /// found are looked at closely, the most promising first.
  void search_support()
  {
    constexpr std::size_t most_regions = 32;
    const std::vector<Region> regions = support_of(quantity, space);
    const std::vector<formula::Range> ranges = ranges_on(regions);
    std::vector<std::pair<double, std::size_t>> promises;
    double seen = -HUGE_VAL;
    for (std::size_t i = 0; i < regions.size(); ++i)
      if (ranges[i].low <= ranges[i].high)
      {
        promises.emplace_back(ranges[i].high + 0.2 * ranges[i].width(), i);
        seen = std::max(seen, ranges[i].high);
      }
    const auto highest =
        std::find_if(promises.begin(), promises.end(),
                     [&](const auto &promise) { return ranges[promise.second].high == seen; });
    if (highest == promises.end())
      return;
    close_in(regions[highest->second]);
    promises.erase(highest);
    std::sort(promises.rbegin(), promises.rend());
    for (std::size_t k = 0; k < std::min(promises.size(), most_regions) && promises[k].first > best;
         ++k)
      close_in(regions[promises[k].second]);
  }

  Measured result() const
  {
    const std::vector<double> all =
        gather_all(space.ranks(), std::vector{best, place[0], place[1], place[2]});
    std::size_t first = 0;
    for (std::size_t i = 0; i < all.size(); i += 4)
      first = all[i] > all[first] ? i : first;
    Coordinates x = {all[first + 1], all[first + 2], all[first + 3]};
    for (double &entry : x)
      entry = std::abs(entry) < 1e-9 * space.mesh().coarse->diameter() ? 0. : entry;
    return {sign * all[first], x};
  }

private:
  void evaluate(const PointBatch<Pack> &at, const Pack *flux)
  {
    quantity.plugin->values(at, flux, room(values, at.size));
    for (unsigned q = 0; q < at.size; ++q)
      values[q] *= sign;
  }

  formula::Range look_at(const Region &region, const Piece &piece, const unsigned n)
  {
    points.select_rule(region, piece, n);
    return see(points.at(solution.time, space, solution.u), nullptr, points.weights());
  }

  std::vector<formula::Range> ranges_on(const std::vector<Region> &regions)
  {
    std::vector<formula::Range> of_cells(space.mesh().owned);
    if (!quantity.is_on_boundary())
      sample_cells(space, solution.u, solution.time, extra_points_of_quantities,
                   [&](const CellSamples &cells)
                   {
                     evaluate(cells.at, nullptr);
                     Pack low = HUGE_VAL;
                     Pack high = -HUGE_VAL;
                     for (unsigned q = 0; q < cells.at.size; ++q)
                     {
                       low = select(values[q] < low, values[q], low);
                       high = select(values[q] > high, values[q], high);
                     }
                     const CellBatch &batch = space.batches<double>().cells[cells.batch];
                     for (unsigned lane = 0; lane < batch.lanes; ++lane)
                       of_cells[batch.index[lane]] = {low[lane], high[lane]};
                   });
    std::vector<formula::Range> ranges;
    ranges.reserve(regions.size());
    for (const Region &region : regions)
      ranges.push_back(quantity.is_on_boundary() ? look_at(region, Piece::of(region), region.points)
                                                 : of_cells[region.cell]);
    return ranges;
  }

  /// Shrinks a box to the neighbors of its best point, again and again. One at its edge draws it
  /// along, as down a slanted valley.
  void close_in(const Region &region)
  {
    // A simplex loses its gradient's digits towards its collapsed corner.
    const double narrowest = space.has_simplices() ? 1e-5 : 1e-9;
    constexpr unsigned most_rounds = 60;
    const Piece whole = Piece::of(region);
    Piece box = whole;
    for (unsigned n = std::max(region.points, 5U), round = 0; round < most_rounds; n = 5, ++round)
    {
      if (const formula::Range range = look_at(region, box, n);
          !(range.width() > 1e-14 * range.magnitude()))
        return;
      const std::vector<double> &line = basis(n).points;
      std::size_t index = best_point;
      bool is_open = false;
      for (int d = 0; d < space.dimension(); ++d)
        if (const double width = box.high[d] - box.low[d]; region.spans(d, space.dimension()))
        {
          const std::size_t i = std::exchange(index, index / n) % n;
          if (width < narrowest)
            continue;
          box.high[d] =
              std::min(box.low[d] + width * (i + 1 < n ? line[i + 1] : 1.6), whole.high[d]);
          box.low[d] = std::max(box.low[d] + width * (i > 0 ? line[i - 1] : -0.6), whole.low[d]);
          is_open = true;
        }
      if (!is_open)
        return;
    }
  }

  const QuantitySection &quantity;
  const Snapshot &solution;
  const Space &space;
  const double sign;
  PiecePoints points;
  std::vector<Pack> values;
  std::size_t best_point = 0;
  double best = -HUGE_VAL;
  Coordinates place = {};
};
} // namespace

Measured find_extreme(const QuantitySection &quantity, const Snapshot &solution, BoundaryFlux &flux)
{
  Search search(quantity, solution);
  if (quantity.traits.uses_flux)
    flux.visit(quantity.faces, [&](const PointBatch<Pack> &at, const Pack *fluxes,
                                   const Pack *weights) { search.see(at, fluxes, weights); });
  else
    search.search_support();
  return search.result();
}
} // namespace residua
