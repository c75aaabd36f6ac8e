#include "streamlines.h"

#include <numeric>

namespace residua
{
namespace
{
/// coth Pe - 1 / Pe
Pack upwind_share(const Pack peclet)
{
  return select(peclet < 0.01, peclet / 3., 1. / tanh(peclet) - 1. / peclet);
}

/// As [direction][q].
std::vector<Pack> velocity_of(const Physics &physics, const int dim, const unsigned m,
                              const unsigned c, const PointBatch<Pack> &at)
{
  const std::size_t field = std::size_t{m} * at.size;
  std::vector<Dual> state(2 * (dim + 1) * field, Dual(0.));
  std::copy_n(at.u, field, state.begin());
  for (unsigned q = 0; q < at.size; ++q)
    state[c * at.size + q].slope = 1.;
  Dual *flux = &state[(dim + 1) * field];
  physics.volume_terms(at.with(state.data(), &state[field]), flux, nullptr);
  std::vector<Pack> velocity;
  for (int d = 0; d < dim; ++d)
    for (unsigned q = 0; q < at.size; ++q)
      velocity.push_back(-flux[d * field + c * at.size + q].slope);
  return velocity;
}

void fill(const Operator &form, const CellSamples &cells, const unsigned c,
          std::vector<Pack> &result)
{
  const int dim = form.space().dimension();
  const unsigned m = form.space().components();
  const Quadrature &rule = form.cell_rule(cells.batch);
  const MappingData &mapping = form.cell_mapping(cells.batch);
  const std::size_t field = std::size_t{m} * rule.size;
  const std::vector<Pack> velocity = velocity_of(*form.problem().physics, dim, m, c, cells.at);
  const auto along = [&](const unsigned q, const Pack *vector)
  {
    Pack sum = 0.;
    for (int d = 0; d < dim; ++d)
      sum += velocity[d * rule.size + q] * vector[d];
    return sum;
  };

  // The diffusivity is that along a.
  std::vector<Pack> terms((dim + 2) * field, 0.);
  std::vector<Pack> direction = velocity;
  std::vector<Pack> squared_speed(rule.size, 0.);
  for (std::size_t i = 0; i < velocity.size(); ++i)
    squared_speed[i % rule.size] += velocity[i] * velocity[i];
  for (std::size_t i = 0; i < velocity.size(); ++i)
    direction[i] = velocity[i] / max(sqrt(squared_speed[i % rule.size]), 1e-150);
  PointBatch<Pack> at = cells.at;
  at.normal = direction.data();
  if (form.problem().traits.viscous)
    form.problem().physics->viscous_terms(at, at.u,
                                          {&terms[field], &terms[2 * field], terms.data()});

  const double twice_degree = 2. * form.space().batches<double>().cells[cells.batch].degree;
  for (unsigned q = 0, i = c * rule.size; q < rule.size; ++q, ++i)
  {
    Pack square = 0.;
    for (int r = 0; r < dim; ++r)
    {
      const Pack crossing = along(q, mapping.across(rule, q, r).data());
      square += crossing * crossing;
    }
    const Pack rate = max(twice_degree * sqrt(square), 1e-150);
    const Pack tau = upwind_share(squared_speed[q] / (rate * max(terms[i], 1e-150))) / rate;
    for (int r = 0; r < dim; ++r)
      result[r * field + i] = tau * along(q, mapping.inverse(q) + r * dim);
  }
}

class UpwindMass : public Integrand<double>
{
public:
  explicit UpwindMass(const Operator &form_)
    : form(form_)
    , field(*form.upwinding())
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return false; }
  bool needs_tangents(unsigned /*batch*/) const override { return false; }
  void face(unsigned /*batch*/, const Pack * /*in*/, Pack * /*out*/) override {}

  void cell(const unsigned batch, const Pack *in, Pack *out) override
  {
    const Quadrature &rule = form.cell_rule(batch);
    const std::size_t size = std::size_t{form.space().components()} * rule.size;
    for (std::size_t i = 0; i < form.space().dimension() * size; ++i)
      out[size + i] =
          field.directions[batch][i] * in[i % size] * field.weights[batch][i % rule.size];
  }

private:
  const Operator &form;
  const Upwinding &field;
};
} // namespace

Upwinding streamlines(const Operator &form, const Vector &u, const double time)
{
  Upwinding field;
  const unsigned m = form.space().components();
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 field.directions.emplace_back(form.space().dimension() * m * cells.at.size);
                 field.weights.emplace_back(cells.weights, cells.weights + cells.at.size);
                 for (unsigned c = 0; c < m; ++c)
                   fill(form, cells, c, field.directions.back());
               });
  return field;
}

void add_upwind_mass_product(const Operator &form, const Vector &x, Vector &product)
{
  const Space &space = form.space();
  UpwindMass integrand(form);
  Evaluator<double> evaluator(space, {false, form.integration().extra_points});
  std::vector<Pack> result;
  for (unsigned b = 0; b < space.batches<double>().cells.size(); ++b)
  {
    const CellBatch &batch = space.batches<double>().cells[b];
    CellLanes<double>::load(space, batch, x, evaluator.begin(batch));
    evaluator.integrate(b, integrand, room(result, space.block_size(batch.degree)));
    CellLanes<double>::add(space, batch, result.data(), product);
  }
}
} // namespace residua
