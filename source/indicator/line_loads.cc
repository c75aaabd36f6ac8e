#include "indicator/line_loads.h"

#include <numeric>

namespace residua
{
namespace
{
using Line = std::vector<double>;
using Matrices = std::array<const Matrix1D *, 3>;

/// A part g that the values at an end lack gives the residual g (penalty v - theta dv/dn).
Line form_of(const ThinWall &wall, const unsigned end, const unsigned n, const double theta)
{
  const Matrix1D &ends = basis(n).ends;
  Line form(n);
  for (unsigned i = 0; i < n; ++i)
    form[i] = wall.penalties[end] * ends(2 * end, i) -
              theta * (end == 0 ? -1. : 1.) * ends(2 * end + 1, i);
  return form;
}

/// The linear function for which that is g, and that of the other end is 0. For one end alone, it
/// vanishes at the other.
Line test_of(const ThinWall &wall, const unsigned end, const unsigned n, const double theta)
{
  const double own = wall.penalties[end] - theta;
  const double other = wall.penalties[1 - end] - theta;
  const double at_other = wall.penalties[1 - end] > 0. ? -theta / other : 0.;
  Line test;
  for (const double x : basis(n).points)
  {
    const double nearness = end == 0 ? 1. - x : x;
    test.push_back((nearness + at_other * (1. - nearness)) / (own + theta * at_other));
  }
  return test;
}

/// The 1D matrices for the entries of a functional on n nodes.
struct LineMatrices
{
  LineMatrices(const unsigned n, const int enrichment)
    : sum(1, n, Line(n, 1.))
    , spread(n, 1, basis(n).weights)
    , same(interpolation(n, n).forward)
    , one(1, 1, {1.})
  {
    const Basis1D &functions = basis(n);
    Line entries(std::size_t{n} * n);
    for (unsigned i = 0; i < n; ++i)
      for (unsigned j = 0; j < n; ++j)
        for (unsigned k = 0; k + enrichment < n; ++k)
          entries[i * n + j] +=
              functions.legendre(k, i) * functions.legendre(k, j) / functions.weights[j];
    lower = {n, n, std::move(entries)};
  }

  static const LineMatrices &of(const unsigned n, const int enrichment)
  {
    static std::map<std::pair<unsigned, int>, LineMatrices> known;
    return known.try_emplace({n, enrichment}, n, enrichment).first->second;
  }

  /// Tests with 1, and the reverse.
  Matrix1D sum;
  Matrix1D spread;
  Matrix1D same;
  Matrix1D one;
  /// Keeps what it gives for the Legendre polynomials that are not of the enrichment.
  Matrix1D lower;
};
} // namespace

LineLoad take_line_load(const Operator &enriched, const int enrichment, const ThinLines &lines,
                        const std::size_t member, const CellModes &modes, double *const entries)
{
  const Space &space = enriched.space();
  const int dim = space.dimension();
  const unsigned n = space.degree(member / space.components()) + 1;
  const StrongCouplings::CellTerms &cell = lines.couplings.cells[member];
  const LineMatrices &own = LineMatrices::of(n, enrichment);
  const auto by_direction = [&](const Matrix1D &across, const Matrix1D &along)
  {
    return Matrices{has_direction(cell.linear, 0) ? &across : &along,
                    has_direction(cell.linear, 1) ? &across : &along,
                    has_direction(cell.linear, 2) ? &across : &along};
  };
  const auto add = [&](const double factor, const Matrices &matrices, const double *values)
  { add_multiple(entries, factor, apply_to_cell(matrices, dim, 1, values).data(), power(n, dim)); };
  const auto in_modes = [&](const Line &values)
  {
    Matrices matrices = {};
    for (int d = 0; d < dim; ++d)
      matrices[d] = &line_modes(modes.problems[d]).vectors.transposed;
    return apply_to_cell(matrices, dim, 1, values.data());
  };

  // The lower degrees have such a part too, since the solution's own rule took the values for
  // others.
  LineLoad result;
  const double theta = enriched.problem().discretization->theta();
  double poorest = 1.;
  for (auto [entry, last] = lines.walls.equal_range(member); entry != last; ++entry)
    for (const unsigned end : {0, 1})
      if (const ThinWall &wall = entry->second; wall.penalties[end] > 0.)
      {
        const Matrix1D test(1, n, test_of(wall, end, n, theta));
        const Matrix1D form(n, 1, form_of(wall, end, n, theta));
        Matrices matrices = by_direction(own.sum, own.same);
        matrices[wall.across] = &test;
        const Line lack = apply_to_cell(matrices, dim, 1, entries);
        matrices = by_direction(own.spread, own.same);
        matrices[wall.across] = &form;
        add(-1., matrices, lack.data());
        for (double &value : result.ends.emplace_back(wall.conductance, in_modes(lack)).second)
          value /= cell.stiffness[wall.across];
        poorest = std::min(poorest, wall.poorest);
      }
  if (poorest < 1.)
  {
    const Line whole(entries, entries + power(n, dim));
    std::transform(whole.begin(), whole.end(), entries,
                   [&](const double value) { return std::sqrt(poorest) * value; });
    add(1. - std::sqrt(poorest), by_direction(own.same, own.lower), whole.data());
  }

  Line load = apply_to_cell(by_direction(own.sum, own.same), dim, 1, entries);
  // The mean stays with the cell, whose ConstantMode decides on it.
  const double mean = std::accumulate(load.begin(), load.end(), 0.);
  add_multiple(load.data(), -1.,
               apply_to_cell(by_direction(own.one, own.spread), dim, 1, &mean).data(), load.size());
  add(-1., by_direction(own.spread, own.same), load.data());
  result.load = in_modes(load);
  return result;
}
} // namespace residua
