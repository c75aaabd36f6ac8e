#include "quantities/derivative.h"

#include "operator/boundary_fluxes.h"
#include "operator/boundary_points.h"
#include "quantities/support.h"
#include "space/lanes.h"
#include "space/tensor_product.h"
#include <numeric>

namespace residua
{
namespace
{
void set_slope(Dual *row, const unsigned size, const double slope)
{
  for (unsigned q = 0; q < size; ++q)
    row[q].slope = slope;
}

QuantityDerivative of_values(const QuantitySection &quantity, const Snapshot &solution)
{
  const Space &space = solution.form.space();
  const unsigned m = space.components();
  const unsigned rows = (space.dimension() + 1) * m;
  const Formula formula = quantity.plugin->formula();
  std::vector<Dual> state;
  std::vector<Dual> values;
  std::vector<Pack> slopes;
  Pack measure = 0.;
  const auto slopes_at = [&](const PointBatch<Pack> &at, const Pack *weights)
  {
    const std::size_t field = std::size_t{m} * at.size;
    state.assign(at.u, at.u + field);
    state.insert(state.end(), at.grad_u, at.grad_u + space.dimension() * field);
    slopes.assign(state.size(), 0.);
    for (unsigned row = 0; row < rows; ++row)
      if (formula.size() == 0 || formula.depends_on_row(row))
      {
        set_slope(&state[row * at.size], at.size, 1.);
        quantity.plugin->values(at.with(state.data(), &state[field]), nullptr,
                                room(values, at.size));
        set_slope(&state[row * at.size], at.size, 0.);
        // As that of sqrt(u_x^2 + u_y^2) where u is flat.
        for (unsigned q = 0; q < at.size; ++q)
          slopes[row * at.size + q] =
              select(abs(values[q].slope) < HUGE_VAL, values[q].slope, Pack(0.));
      }
    measure = std::accumulate(weights, weights + at.size, measure);
    return slopes.data();
  };

  const Support support(quantity, solution, formula);
  QuantityDerivative result = {support.sample(slopes_at)};
  result.entries.resize(space.size());
  result.doubts = support.doubts();
  if (quantity.traits.reduction == Quantity::Reduction::mean)
  {
    const double inverse = 1. / space.ranks().sum(sum_of_lanes(measure));
    assign(result.entries, inverse, result.entries);
    for (double &doubt : result.doubts)
      doubt *= inverse;
  }
  return result;
}

/// The derivative of the integral of j(u, flux) - lift . flux, where the flux is the weak form's.
class FluxDerivative : public Integrand<double>
{
public:
  FluxDerivative(const QuantitySection &quantity_, const Operator &form_, const double time)
    : sums(form_.space().mesh().coarse->boundaries().size() * (form_.space().components() + 1))
    , quantity(quantity_)
    , form(form_)
    , m(form.space().components())
    , rows((form.integration().viscous ? form.space().dimension() + 1 : 1) * m)
    , points(form, time)
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return false; }
  bool needs_tangents(unsigned /*batch*/) const override { return true; }
  TraceRule *trace_rule() override { return form.dissipation().subcells.get(); }
  void cell(unsigned /*batch*/, const Pack * /*in*/, Pack * /*out*/) override {}

  bool integrate_directly(const unsigned batch, const Pack * /*values*/, Pack *result) override
  {
    std::fill_n(result, form.space().block_size(form.space().batches<double>().cells[batch].degree),
                0.);
    return true;
  }

  void face(const unsigned batch, const Pack *in, Pack *out) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const unsigned size = form.face_rule(batch).size;
    std::fill_n(out, faces.sides() * rows * size, 0.);
    const bool is_own = faces.sides() == 1 && quantity.faces.holds(faces.boundary);
    const auto lifted = lift.find(batch);
    if (!is_own && lifted == lift.end())
      return;

    state.assign(in, in + rows * size);
    points.select(batch, state.data());
    const std::vector<Pack> &weights = points.weights;
    for (unsigned row = 0; row < rows; ++row)
    {
      set_slope(&state[row * size], size, 1.);
      const Dual *const flux = points.flux();
      const Dual *const j = is_own ? integrand(flux) : nullptr;
      for (unsigned q = 0; is_own && q < size; ++q)
        out[row * size + q] = factor * j[q].slope * weights[q];
      for (unsigned i = 0; lifted != lift.end() && i < m * size; ++i)
        out[row * size + i % size] -= lifted->second[i] * flux[i].slope * weights[i % size];
      set_slope(&state[row * size], size, 0.);
    }
    if (is_own)
      note_derivative_by_flux(batch);
  }

  /// Of j.
  double factor = 1.;
  FaceValues lift;
  FaceValues by_flux;

  /// For each boundary, the integrals of `by_flux` and then the area.
  std::vector<double> sums;

private:
  const Dual *integrand(const Dual *flux)
  {
    quantity.plugin->values(points.at, flux, room(values, points.at.size));
    return values.data();
  }

  void note_derivative_by_flux(const unsigned batch)
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const auto add = [&](const unsigned entry, const Pack amount)
    {
      sums[faces.boundary * (m + 1) + entry] +=
          std::accumulate(numbers(&amount), numbers(&amount) + faces.lanes, 0.);
    };
    std::vector<Pack> &slopes = by_flux[batch];
    slopes.clear();
    const unsigned size = points.at.size;
    Dual *const flux = points.flux();
    for (unsigned c = 0; c < m; ++c)
    {
      set_slope(&flux[c * size], size, 1.);
      const Dual *const j = integrand(flux);
      set_slope(&flux[c * size], size, 0.);
      for (unsigned q = 0; q < size; ++q)
        add(c, slopes.emplace_back(factor * j[q].slope) * points.weights[q]);
    }
    add(m, std::accumulate(points.weights.begin(), points.weights.end(), Pack(0.)));
  }

  const QuantitySection &quantity;
  const Operator &form;
  unsigned m;
  unsigned rows;
  BoundaryPoints<Dual> points;
  std::vector<Dual> state;
  std::vector<Dual> values;
};

QuantityDerivative of_flux(const QuantitySection &quantity, const Snapshot &solution)
{
  const Operator &form = solution.form;
  const std::size_t m = form.space().components();
  std::optional<Operator> storage;
  const Operator &whole = with_all_faces(form, storage);
  FluxDerivative integrand(quantity, whole, solution.time);
  QuantityDerivative result;
  whole.geometry().loop()->run(solution.u, integrand, result.entries);
  std::vector<double> sums = integrand.sums;
  form.space().ranks().sum(sums);

  // Only now are the area and the lift known.
  double area = 0.;
  for (std::size_t i = m; i < sums.size(); i += m + 1)
    area += sums[i];
  const bool is_mean = quantity.traits.reduction == Quantity::Reduction::mean;
  integrand.factor = is_mean ? 1. / area : 1.;
  const bool has_reactions = form.trial_space().fixes_values();
  if (has_reactions)
  {
    std::vector<double> &means = result.boundary_values;
    for (std::size_t first = 0; first < sums.size(); first += m + 1)
      for (std::size_t c = 0; c < m; ++c)
        means.push_back(sums[first + m] > 0. ? integrand.factor * sums[first + c] / sums[first + m]
                                             : 0.);
    const auto gives_values = [&](const FaceBatch &faces)
    { return faces.sides() == 1 && form.problem().gives_values[faces.boundary]; };
    integrand.lift = jumps_of(whole, form.trial_space().lift(means), gives_values);
  }
  if (is_mean || has_reactions)
    whole.geometry().loop()->run(solution.u, integrand, result.entries);
  result.by_flux = std::move(integrand.by_flux);
  return result;
}
} // namespace

QuantityDerivative differentiate(const QuantitySection &quantity, const Snapshot &solution)
{
  return quantity.traits.uses_flux ? of_flux(quantity, solution) : of_values(quantity, solution);
}
} // namespace residua
