#include "operator/sampler.h"

#include "operator/evaluator.h"
#include "problem/forcing.h"
#include "quadrature/data_search.h"
#include "quadrature/moments.h"
#include "space/lanes.h"

namespace residua
{
namespace
{
/// `visit` gets the samples, and the mapping and the evaluator that they come from.
template <typename MappingOf, typename Visit>
void sample(const Space &space, const Vector &u, const double time, const int extra_points,
            const MappingOf &mapping_of, const Visit &visit)
{
  const Integration integration = {true, extra_points};
  Evaluator<double> evaluator(space, integration);
  std::vector<Pack> x;
  std::vector<Pack> weights;
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const CellBatch &batch = batches[b];
    const Quadrature &rule = quadrature(space.dimension(), integration.points(batch));
    const MappingData &mapping = mapping_of(b, batch);
    CellLanes<double>::load(space, batch, u, evaluator.begin(batch));
    Pack *values = evaluator.evaluate();
    Pack *gradient = values + std::size_t{space.components()} * rule.size;
    mapping.gradient(rule, space.components(), gradient, gradient);
    PointBatch<Pack> at = {rule.size, time, nullptr, nullptr, values, gradient};
    mapping.place(rule, x, at);

    Pack used = 0.;
    std::fill_n(numbers(&used), batch.lanes, 1.);
    room(weights, rule.size);
    for (unsigned q = 0; q < rule.size; ++q)
      weights[q] = used * mapping.measure(q) * rule.weights[q];
    visit(CellSamples{b, at, weights.data()}, mapping, evaluator);
  }
}

auto without_testing(const std::function<void(const CellSamples &)> &visit)
{
  return [&visit](const CellSamples &cells, const MappingData & /*mapping*/,
                  Evaluator<double> & /*evaluator*/) { visit(cells); };
}

auto new_mappings(const Space &space, const int extra_points)
{
  return [&space, extra_points](unsigned /*number*/, const CellBatch &batch)
  { return MappingData(space.mesh(), batch, batch.degree + 1 + extra_points); };
}

/// The factors of v and of its derivatives in space, whatever the state.
class GivenFactors : public Integrand<double>
{
public:
  GivenFactors(const Space &space_, const MappingData &mapping_, const Quadrature &rule_,
               const Pack *const factors_)
    : space(space_)
    , mapping(mapping_)
    , rule(rule_)
    , factors(factors_)
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return true; }
  bool needs_tangents(unsigned /*batch*/) const override { return false; }
  void face(unsigned /*batch*/, const Pack * /*in*/, Pack * /*out*/) override {}

  void cell(unsigned /*batch*/, const Pack * /*in*/, Pack *out) override
  {
    const std::size_t field = std::size_t{space.components()} * rule.size;
    std::copy_n(factors, (space.dimension() + 1) * field, out);
    for (std::size_t i = 0; i < field; ++i)
      out[i] *= mapping.measure(i % rule.size) * rule.weights[i % rule.size];
    mapping.weigh_flux(rule, space.components(), out + field);
  }

private:
  const Space &space;
  const MappingData &mapping;
  const Quadrature &rule;
  const Pack *factors;
};

constexpr unsigned extra_points_of_projection = 3;

/// Projects anew on the cells where the formula is too rough for the Gauss rule.
void project_on_pieces(const Space &space, const Formula &formula, const double time,
                       const std::vector<double> &sizes, Projection &result)
{
  const unsigned m = space.components();
  DataSearch search(space.mesh(), cell_regions(space, extra_points_of_projection), formula,
                    {1e-6, 1e-7, 1e-8, 1, 10'000}, {time, time});
  PiecePoints points(space.mesh());
  std::vector<Pack> given;
  std::vector<Pack> projected;
  const PieceData data = [&](const PiecePoints &piece)
  { return evaluate(formula, piece.at(time), given); };
  for (const Subdivision &subdivision : search.subdivide(time))
  {
    const Region &region = search.region(subdivision.region);
    const unsigned n = space.degree(region.cell) + 1;
    const Moments moments(points, region, subdivision, m, n, data);
    if (!moments.is_finite())
      continue;
    const std::vector<double> values = moments.projection(n);
    std::copy(values.begin(), values.end(), &result.u[space.offset(region.cell)]);
    Pack square = 0.;
    for (const Piece &piece : subdivision.pieces)
      if (piece.is_leaf())
      {
        points.select(region, piece, 2 * n);
        const unsigned size = points.at(time).size;
        const Pack *const right = data(points);
        points.interpolate(n, m, values.data(), room(projected, m * size));
        for (unsigned i = 0; i < m * size; ++i)
        {
          const Pack error = (projected[i] - right[i]) / sizes[i / size];
          square += points.weights()[i % size] * error * error;
        }
      }
    result.squared_errors[region.cell] = sum_of_lanes(square);
    if (!result.directions.empty())
      add_parts(result.directions[region.cell], subdivision.cuts(), sum_of_lanes(square));
    result.rough_cells.push_back(region.cell);
    if (subdivision.outcome == Subdivision::Outcome::blind)
      result.blind_cells.push_back(region.cell);
  }
}
} // namespace

void sample_cells(const Space &space, const Vector &u, const double time, const int extra_points,
                  const std::function<void(const CellSamples &)> &visit)
{
  sample(space, u, time, extra_points, new_mappings(space, extra_points), without_testing(visit));
}

void test_cells(const Space &space, const Vector &u, const double time, const int extra_points,
                const std::function<const Pack *(const CellSamples &)> &factors_at, Vector &entries)
{
  std::vector<Pack> integrals;
  sample(space, u, time, extra_points, new_mappings(space, extra_points),
         [&](const CellSamples &cells, const MappingData &mapping, Evaluator<double> &evaluator)
         {
           const Pack *const factors = factors_at(cells);
           if (factors == nullptr)
             return;
           const CellBatch &batch = space.batches<double>().cells[cells.batch];
           GivenFactors integrand(space, mapping,
                                  quadrature(space.dimension(), batch.degree + 1 + extra_points),
                                  factors);
           evaluator.integrate(cells.batch, integrand,
                               room(integrals, space.block_size(batch.degree)));
           CellLanes<double>::add(space, batch, integrals.data(), entries);
         });
}

void sample_cells(const Operator &form, const Vector &u, const double time,
                  const std::function<void(const CellSamples &)> &visit)
{
  sample(
      form.space(), u, time, form.integration().extra_points,
      [&](const unsigned number, const CellBatch & /*batch*/) -> const MappingData &
      { return form.cell_mapping(number); },
      without_testing(visit));
}

/// The mass matrix is lumped by the same rule, so that constants and the integral are kept.
Projection project(const Space &space, const Formula &formula, const double time,
                   const std::vector<double> &sizes)
{
  using Kernels = TensorProduct<double>;
  const int dim = space.dimension();
  const unsigned m = space.components();
  Projection result = {Vector(space.size()), std::vector<double>(space.mesh().owned),
                       zero_parts(space.mesh())};
  DirectionalSplitter splitter(dim, m);
  std::vector<Pack> x;
  std::vector<Pack> given;
  std::vector<Pack> at_points;
  std::vector<Pack> at_nodes;
  std::vector<Pack> scratch;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const unsigned n = batch.degree + 1;
    const unsigned nodes = power(n, dim);
    const unsigned points = n + extra_points_of_projection;
    const Quadrature &rule = quadrature(dim, points);
    const MatrixPair &to_points = interpolation(n, points);
    const MappingData mapping(space.mesh(), batch, points);
    const auto weight = [&](const unsigned i)
    { return mapping.measure(i % rule.size) * rule.weights[i % rule.size]; };
    PointBatch<Pack> at = {rule.size, time};
    mapping.place(rule, x, at);
    evaluate(formula, at, given);

    // The weights follow as one more component.
    room(at_points, (m + 1) * rule.size);
    for (unsigned i = 0; i < (m + 1) * rule.size; ++i)
      at_points[i] = i < m * rule.size ? weight(i) * given[i] : weight(i);
    Kernels::apply_all(to_points.transposed, dim, m + 1, at_points.data(),
                       room(at_nodes, (m + 1) * nodes), scratch);
    for (unsigned i = 0; i < m * nodes; ++i)
      at_nodes[i] = at_nodes[i] / at_nodes[m * nodes + i % nodes];
    CellLanes<double>::store(space, batch, at_nodes.data(), result.u);

    Kernels::apply_all(to_points.forward, dim, m, at_nodes.data(), at_points.data(), scratch);
    Pack square = 0.;
    for (unsigned i = 0; i < m * rule.size; ++i)
    {
      at_points[i] = (at_points[i] - given[i]) / sizes[i / rule.size];
      given[i] = weight(i) * at_points[i];
      square += given[i] * at_points[i];
    }
    if (!result.directions.empty())
    {
      splitter.split(points, batch.degree, given.data(), at_points.data());
      splitter.store(batch, result.directions, square);
    }
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
      result.squared_errors[batch.index[lane]] = square[lane];
  }
  project_on_pieces(space, formula, time, sizes, result);
  return result;
}

Vector interpolate(const Space &space, const Formula &formula, const double time)
{
  Vector u(space.size());
  if (formula.is_zero())
    return u;
  std::vector<Pack> x;
  std::vector<Pack> values;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const Quadrature &rule = quadrature(space.dimension(), batch.degree + 1);
    PointBatch<Pack> at = {rule.size, time};
    MappingData(space.mesh(), batch, batch.degree + 1).place(rule, x, at);
    CellLanes<double>::store(space, batch, evaluate(formula, at, values), u);
  }
  return u;
}

} // namespace residua
