#include "operator/sampler.h"

#include "operator/evaluator.h"
#include "operator/forcing.h"
#include "space/lanes.h"

namespace residua
{
void sample_cells(const Space &space, const Vector &u, const double time, const int extra_points,
                  const std::function<void(const CellSamples &)> &visit)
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
    const Frame frame(space.mesh(), batch, integration.points(batch));
    CellLanes<double>::load(space, batch, u, evaluator.begin(batch));
    Pack *values = evaluator.evaluate();
    Pack *gradient = values + std::size_t{space.components()} * rule.size;
    frame.gradient(rule, space.components(), gradient, gradient);
    PointBatch<Pack> at = {rule.size, time, nullptr, nullptr, values, gradient};
    frame.place(rule, x, at);

    Pack used = 0.;
    std::fill_n(numbers(&used), batch.lanes, 1.);
    room(weights, rule.size);
    for (unsigned q = 0; q < rule.size; ++q)
      weights[q] = used * frame.measure(q) * rule.weights[q];
    visit({b, at, weights.data()});
  }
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
    Frame(space.mesh(), batch, batch.degree + 1).place(rule, x, at);
    CellLanes<double>::store(space, batch, evaluate(formula, at, values), u);
  }
  return u;
}

void basis_integrals(const LocalMesh &mesh, const CellBatch &batch, std::vector<Pack> &integrals)
{
  const Quadrature &rule = quadrature(mesh.dimension(), batch.degree + 1);
  const Frame frame(mesh, batch, batch.degree + 1);
  integrals.resize(rule.size);
  for (unsigned q = 0; q < rule.size; ++q)
    integrals[q] = frame.measure(q) * rule.weights[q];
}

Vector basis_integrals(const Space &space)
{
  Vector integrals(space.size());
  std::vector<Pack> component;
  std::vector<Pack> all;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    basis_integrals(space.mesh(), batch, component);
    all.clear();
    for (unsigned c = 0; c < space.components(); ++c)
      all.insert(all.end(), component.begin(), component.end());
    CellLanes<double>::store(space, batch, all.data(), integrals);
  }
  return integrals;
}
} // namespace residua
