#include "accuracy/unseen_data.h"

#include "indicator/indicator.h"
#include "indicator/term_sizes.h"
#include "operator/loads.h"
#include "quadrature/haar.h"
#include "space/lanes.h"

namespace residua
{
namespace
{
/// In L2, since a thin barrier of a low diffusivity matters more than its volume.
constexpr Scrutiny scrutiny_of_coefficients = {1e-4, 1e-4, 1e-4, 2, 2'000};

/// How a row of data acts on the solution.
enum class Role
{
  source,
  boundary_flux,
  boundary_state
};

/// Each kind of data is compared with the polynomial that the indicator's rule takes it for. The
/// difference g is weighed by its length scales l: as a source by 1 / (k / l^2 + a / l + delta), as
/// a boundary flux by 1 / (k / l + a + delta l), and as a boundary state by k / (2 l) + a. What
/// it adds to a cell's integral spreads over the whole domain.
class Survey
{
public:
  Survey(const Operator &form_, const Vector &u_, const double time_, const NormWeights &weights_)
    : form(form_)
    , problem(form.problem())
    , space(form.space())
    , u(u_)
    , time(time_)
    , weights(weights_)
    , dim(space.dimension())
    , m(space.components())
    , extra_points(form.integration().extra_points)
    , loads(form.loads().at(time))
    , points(space.mesh())
    , sizes(problem, dim)
    , result{std::vector<double>(space.mesh().owned), std::vector<double>(space.mesh().owned)}
    , lost(space.mesh().owned * m)
    , beyond_round_off(lost)
    , deltas(weights.delta)
  {
    result.barriers.resize(space.mesh().owned);
    result.directions = zero_parts(space.mesh());
  }

  UnseenData run()
  {
    for (const auto &[cell, part] : loads->cells)
      add_source(part);
    DataSearch search(space.mesh(), cell_regions(space, extra_points), problem.data.coefficients,
                      scrutiny_of_coefficients, {time, time}, {&space, &u});
    for (const Subdivision &subdivision : search.subdivide(time))
      add_coefficients(search.region(subdivision.region), subdivision);

    for (const auto &[face, part] : loads->faces)
      add_face(face, part.region, part.subdivision, part.moments.has_value());
    for (unsigned boundary = 0; dim > 1 && boundary < problem.data.boundaries.size(); ++boundary)
      if (const DataFormulas::OnBoundary &data = problem.data.boundaries[boundary];
          !data.is_load && data.all.size() > 0)
      {
        const std::vector<unsigned> faces = faces_on(space.mesh(), boundary);
        DataSearch on_faces(space.mesh(), face_regions(space, faces, extra_points), data.all,
                            scrutiny_of_loads(problem.data, dim, true), {time, time});
        for (const Subdivision &subdivision : on_faces.subdivide(time))
          add_face(faces[subdivision.region], on_faces.region(subdivision.region), subdivision,
                   false);
      }

    const std::vector<double> spread = spread_over_domain(lost);
    add_multiple(result.missed.data(), 1., spread.data(), spread.size());
    result.irreducible = root_of_sum(space.ranks(), spread_over_domain(beyond_round_off));
    result.lost = std::move(lost);
    result.beyond_round_off = std::move(beyond_round_off);
    return std::move(result);
  }

private:
  static unsigned rule_of(const Region &region) { return region.points + 1; }

  std::vector<double> sampled(const Region &region, const unsigned rows, const PieceData &data)
  {
    points.select_rule(region, Piece::of(region), rule_of(region));
    return points.unpack(data(points), rows);
  }

  /// Gives `see` the data less the polynomial with the values `fit`, on each piece.
  template <typename See>
  void compare(const Region &region, const Subdivision &subdivision, const unsigned rows,
               const PieceData &data, const std::vector<double> &fit, const See &see)
  {
    for (unsigned leaf = 0; leaf < subdivision.pieces.size(); ++leaf)
      if (subdivision.pieces[leaf].is_leaf())
      {
        // Two digits will do.
        Piece piece = subdivision.pieces[leaf];
        for (unsigned &degree : piece.degrees)
          degree = std::min(degree, 6U);
        points.select(region, piece, rule_of(region) + 1);
        const unsigned size = points.at(time).size;
        const Pack *const values = data(points);
        points.interpolate(rule_of(region), rows, fit.data(), room(difference, rows * size));
        for (unsigned i = 0; i < rows * size; ++i)
        {
          const Pack excess = values[i] - difference[i];
          difference[i] = select(abs(excess) < 1e150, excess, Pack(0.));
        }
        see(leaf, values, size);
      }
    if (subdivision.outcome == Subdivision::Outcome::blind)
      result.blind_cells.push_back(region.cell);
    if (!result.directions.empty())
      note_directions(region, subdivision);
  }

  /// Data that need no cuts are rough where they need a high degree.
  void note_directions(const Region &region, const Subdivision &subdivision)
  {
    DirectionalParts parts = subdivision.cuts();
    for (int d = 0; d < dim && subdivision.pieces.size() == 1; ++d)
      if (region.spans(d, dim))
        parts[d] = std::pow(subdivision.pieces[0].degrees[d], 2);
    add_parts(result.directions[region.cell], scaled_to(1., parts));
  }

  std::vector<HaarSeries> series_for(const Region &region, const Subdivision &subdivision,
                                     const unsigned rows) const
  {
    return {rows,
            HaarSeries(subdivision, thickness(subdivision.pieces[0].widths) / rule_of(region))};
  }

  double weight_of(const Role role, const unsigned cell, const unsigned c,
                   const double length) const
  {
    const double rate = weights.eps[cell * m + c] / length + weights.speed[cell];
    if (role == Role::boundary_state)
      return 0.5 * (rate + weights.speed[cell]);
    return (role == Role::source ? length : 1.) / (rate + deltas[cell * m + c] * length);
  }

  void add(const Region &region, const HaarSeries &series, const unsigned c, const Role role,
           const bool is_integrated)
  {
    const unsigned cell = region.cell;
    const auto weight = [&](const double length) { return weight_of(role, cell, c, length); };
    const double square = series.squared_norm(weight) + std::pow(series.integral(), 2) /
                                                            series.measure() *
                                                            weight(weights.thickness[cell]);
    (is_integrated ? result.integrated : result.missed)[cell] +=
        square / std::pow(problem.reference[c], 2);
    if (role != Role::boundary_state && !is_integrated)
      lost[cell * m + c] += std::abs(series.integral());
  }

  /// For sources and the rows of a boundary.
  void add_rows(const Region &region, const Subdivision &subdivision,
                const std::vector<Role> &roles, const PieceData &data,
                const std::vector<double> &fit, const bool is_integrated)
  {
    const auto rows = static_cast<unsigned>(roles.size() * m);
    std::vector<HaarSeries> series = series_for(region, subdivision, rows);
    compare(region, subdivision, rows, data, fit,
            [&](const unsigned leaf, const Pack *values, const unsigned size)
            {
              const double doubt = is_integrated ? subdivision.pieces[leaf].doubt : 0.;
              for (unsigned row = 0; row < rows; ++row)
              {
                series[row].add(leaf, points, &difference[row * size]);
                for (unsigned q = 0;
                     doubt > 0. && roles[row / m] != Role::boundary_state && q < size; ++q)
                  beyond_round_off[region.cell * m + row % m] +=
                      doubt * sum_of_lanes(points.weights()[q] * abs(values[row * size + q]));
              }
            });
    for (unsigned row = 0; row < rows; ++row)
      add(region, series[row], row % m, roles[row / m], is_integrated);
  }

  void add_source(const Loads::Part &part)
  {
    const PieceData data = [&](const PiecePoints &piece)
    { return problem.forcing.at(piece.at(time)); };
    if (!part.moments)
      add_source_without_integral(part.region, part.subdivision, data);
    // The residual sees what is smooth on the cell.
    else if (part.subdivision.pieces.size() > 1)
      add_rows(part.region, part.subdivision, {Role::source}, data,
               Loads::source(part, rule_of(part.region)), true);
  }

  /// Such a source has a solution only beside given values. By Hardy's inequality its length scale
  /// is then twice the distance from them, and a piece is about as far as it is wide. The last
  /// piece reaches them, and its first points stand for the rest.
  void add_source_without_integral(const Region &region, const Subdivision &subdivision,
                                   const PieceData &data)
  {
    const unsigned cell = region.cell;
    compare(region, subdivision, m, data, sampled(region, m, data),
            [&](const unsigned leaf, const Pack *values, const unsigned size)
            {
              const Piece &piece = subdivision.pieces[leaf];
              const bool is_last = piece.doubt > 0.;
              const Pack *const unseen = is_last ? values : difference.data();
              const double length =
                  std::min(weights.thickness[cell] / rule_of(region),
                           thickness(piece.widths) * (is_last ? 0.5 / rule_of(region) : 2.));
              for (unsigned c = 0; c < m; ++c)
              {
                Pack square = 0.;
                for (unsigned q = 0, i = c * size; q < size; ++q, ++i)
                  square += points.weights()[q] *
                            select(abs(unseen[i]) < 1e150, unseen[i] * unseen[i], Pack(0.));
                result.integrated[cell] += weight_of(Role::source, cell, c, length) *
                                           sum_of_lanes(square) / std::pow(problem.reference[c], 2);
              }
            });
  }

  void add_face(const unsigned face, const Region &region, const Subdivision &subdivision,
                const bool is_integrated)
  {
    const PieceData data = [&](PiecePoints &piece)
    {
      write_boundary_rows(problem, space.mesh().faces[face].boundary, piece.at(time, space, u),
                          piece.inside(), rows_at_points);
      return rows_at_points.data();
    };
    std::vector<double> fit = sampled(region, 3 * m, data);
    if (is_integrated)
      add_multiple(fit.data(), 1.,
                   form.loads().boundary_shift(*loads, face, rule_of(region)).data(), fit.size());
    add_rows(region, subdivision, {Role::boundary_state, Role::boundary_flux, Role::boundary_flux},
             data, fit, is_integrated);
  }

  /// The scheme balances the polynomial that it takes the flux for. By the hypercircle, the error
  /// is at most the norm of the rest, weighed point by point with the inverse of the diffusivity.
  void add_coefficients(const Region &region, const Subdivision &subdivision)
  {
    const unsigned cell = region.cell;
    PointBatch<Pack> at;
    const PieceData data = [&](PiecePoints &piece)
    {
      at = piece.at(time, space, u);
      rows_at_points.assign(std::size_t{m} * (dim + 1) * at.size, 0.);
      problem.forcing.volume_terms(at, &rows_at_points[m * at.size], rows_at_points.data());
      return rows_at_points.data();
    };
    // The reaction that the Gauss points see here may be far more than there is.
    for (unsigned i = cell * m; problem.regime == Regime::steady && i < (cell + 1) * m; ++i)
      if (const double rest = deltas[i] - std::abs(weights.growth[i]); rest > 1e-12 * deltas[i])
        deltas[i] = rest;
    std::vector<HaarSeries> series = series_for(region, subdivision, m);
    const unsigned rows = (dim + 1) * m;
    const DirectionalParts cuts = subdivision.cuts();
    const bool has_sheets = std::count(cuts.begin(), cuts.end(), 0.) == 2;
    compare(region, subdivision, rows, data, sampled(region, rows, data),
            [&](const unsigned leaf, const Pack * /*values*/, const unsigned size)
            {
              sizes.measure(at);
              const double length = std::min(weights.thickness[cell] / rule_of(region),
                                             thickness(subdivision.pieces[leaf].widths));
              for (unsigned c = 0; c < m; ++c)
              {
                series[c].add(leaf, points, &difference[c * size]);
                const double least = length * (weights.speed[cell] + length * deltas[cell * m + c]);
                Pack sum = 0.;
                for (int d = 0; d < dim; ++d)
                  for (unsigned q = 0; q < size; ++q)
                  {
                    const Pack excess = difference[((d + 1) * m + c) * size + q];
                    const Pack square = excess * excess / (abs(sizes.diffusivity(d, c, q)) + least);
                    sum += points.weights()[q] * select(square < HUGE_VAL, square, Pack(0.));
                  }
                result.missed[cell] += sum_of_lanes(sum) / std::pow(problem.reference[c], 2);
                if (has_sheets)
                  add_barrier(cell, c, size, least);
              }
            });
    for (unsigned c = 0; c < m; ++c)
      add(region, series[c], c, Role::source, false);
  }

  /// Of the piece on which the sizes have been measured. `least` is what the flow and the reaction
  /// conduct over its length.
  void add_barrier(const unsigned cell, const unsigned c, const unsigned size, const double least)
  {
    Pack sum = 0.;
    for (unsigned q = 0; q < size; ++q)
    {
      Pack k = 0.;
      for (int d = 0; d < dim; ++d)
        k = max(k, abs(sizes.diffusivity(d, c, q)));
      const Pack excess = (weights.eps[cell * m + c] - k) / (k + least);
      sum += points.weights()[q] * select((excess > 0.) & (excess < HUGE_VAL), excess, Pack(0.));
    }
    result.barriers[cell] += sum_of_lanes(sum) / form.volume(cell);
  }

  /// A source of the total M leaves an error of M / sqrt(delta volume). Each cell takes its part.
  std::vector<double> spread_over_domain(const std::vector<double> &amounts) const
  {
    std::vector<double> sums(2 * std::size_t{m});
    for (std::size_t i = 0; i < amounts.size(); ++i)
    {
      sums[i % m] += amounts[i];
      sums[m + i % m] += deltas[i] * form.volume(static_cast<unsigned>(i / m));
    }
    space.ranks().sum(sums);
    std::vector<double> squares(space.mesh().owned);
    for (std::size_t i = 0; i < amounts.size(); ++i)
      squares[i / m] +=
          amounts[i] * sums[i % m] / (sums[m + i % m] * std::pow(problem.reference[i % m], 2));
    return squares;
  }

  const Operator &form;
  const Problem &problem;
  const Space &space;
  const Vector &u;
  double time;
  const NormWeights &weights;
  int dim;
  unsigned m;
  int extra_points;
  std::shared_ptr<const Loads::Table> loads;
  PiecePoints points;
  TermSizes sizes;
  UnseenData result;
  /// What the cells' integrals lack, as [cell][component].
  std::vector<double> lost;
  std::vector<double> beyond_round_off;
  std::vector<double> deltas;
  std::vector<Pack> difference;
  std::vector<Pack> rows_at_points;
};
} // namespace

UnseenData find_unseen_data(const Operator &form, const Vector &u, const double time,
                            const NormWeights &weights)
{
  return Survey(form, u, time, weights).run();
}
} // namespace residua
