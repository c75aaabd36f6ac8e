#include "operator/diffusivities.h"

#include "base/shared_failure.h"
#include "operator/cell_means.h"
#include "operator/sampler.h"
#include "space/components.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
/// Finds where each component's diffusivity is least.
class LeastValues
{
public:
  explicit LeastValues(const Operator &form_)
    : form(form_)
    , extremes(form.space().components())
  {
  }

  /// Of the components in that range.
  void see(const PointBatch<Pack> &at, const Pack *values, const unsigned first, const unsigned end)
  {
    const std::size_t count = std::size_t{at.size} * Pack::width;
    for (std::size_t i = first * count; i < end * count; ++i)
    {
      Extremes &own = extremes[i / count];
      const double k = numbers(values)[i];
      own.largest = std::isfinite(k) ? std::max(own.largest, k) : own.largest;
      if (!(k < own.least))
        continue;
      own.least = k;
      own.state = numbers(at.u)[i];
      own.x.resize(form.space().dimension());
      for (std::size_t d = 0; d < own.x.size(); ++d)
        own.x[d] = numbers(at.x)[d * count + i % count];
    }
  }

  /// Describes one that is negative by more than this share of its largest value, on any rank.
  std::string negative(const double share) const
  {
    const Communicator &ranks = form.space().ranks();
    for (unsigned c = 0; c < extremes.size(); ++c)
    {
      const Extremes &own = extremes[c];
      if (const double least = ranks.min(own.least); least < -share * ranks.max(own.largest))
        return ranks.first_text(
            own.least > least
                ? ""
                : fmt::format("the diffusivity of {0} is {1:.3g} at ({2:.4g}), where {0} = {3:.4g}",
                              form.problem().components[c], least, fmt::join(own.x, ", "),
                              own.state));
    }
    return "";
  }

private:
  struct Extremes
  {
    double largest = 0.;
    double least = 0.;
    /// Where it is least.
    double state = 0.;
    std::vector<double> x;
  };

  const Operator &form;
  std::vector<Extremes> extremes;
};
} // namespace

Diffusivities::Diffusivities(const Operator &form_)
  : form(form_)
  , dim(form.space().dimension())
  , m(form.space().components())
  , dirichlet(form.problem(), form.space().mesh())
{
}

const Pack *Diffusivities::sizes(const PointBatch<Pack> &at) const
{
  const std::size_t field = std::size_t{m} * at.size;
  Pack *const k = room(terms, (dim + 2) * field);
  form.problem().physics->viscous_terms(at, at.u, {k + field, k + 2 * field, k});
  return k;
}

const Pack *Diffusivities::tangents(const PointBatch<Pack> &at) const
{
  const std::size_t field = std::size_t{m} * at.size;
  Dual *const state = room(duals, (2 * dim + 1) * field);
  Dual *const gradient = state + field;
  Dual *const flux = gradient + dim * field;
  terms.assign(field, 0.);
  std::copy_n(at.u, field, state);
  for (std::size_t first = 0; first < field; first += at.size)
  {
    std::copy_n(at.grad_u, dim * field, gradient);
    for (int d = 0; d < dim; ++d)
      for (unsigned q = 0; q < at.size; ++q)
        gradient[d * field + first + q].slope = at.normal[d * at.size + q];
    form.problem().physics->volume_terms(at.with<Dual>(state, gradient), flux, nullptr);
    for (int d = 0; d < dim; ++d)
      for (unsigned q = 0; q < at.size; ++q)
        terms[first + q] += at.normal[d * at.size + q] * flux[d * field + first + q].slope;
  }
  return terms.data();
}

PointBatch<Pack> Diffusivities::along_axis(PointBatch<Pack> at, const int direction) const
{
  normal.assign(std::size_t{at.size} * dim, 0.);
  std::fill_n(&normal[std::size_t{at.size} * direction], at.size, 1.);
  at.normal = normal.data();
  return at;
}

PointBatch<Pack> Diffusivities::along_gradient(PointBatch<Pack> at, const unsigned component) const
{
  normal.resize(std::size_t{at.size} * dim);
  for (unsigned q = 0; q < at.size; ++q)
  {
    const auto slope = [&](const int d) { return at.grad_u[(d * m + component) * at.size + q]; };
    Pack square = 1e-300;
    for (int d = 0; d < dim; ++d)
      square += slope(d) * slope(d);
    for (int d = 0; d < dim; ++d)
      normal[d * at.size + q] = slope(d) / sqrt(square);
  }
  at.normal = normal.data();
  return at;
}

std::vector<double> Diffusivities::means(const Vector &u, const double time) const
{
  std::vector<double> sums(m + 1);
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 const std::size_t count = std::size_t{cells.at.size} * Pack::width;
                 const double *weights = numbers(cells.weights);
                 for (int d = 0; d < dim; ++d)
                 {
                   const double *k = numbers(sizes(along_axis(cells.at, d)));
                   for (std::size_t i = 0; i < (m + 1) * count; ++i)
                     sums[i / count] += weights[i % count] * (i < m * count ? k[i] : 1.);
                 }
               });
  form.space().ranks().sum(sums);
  const double measure = sums.back();
  sums.pop_back();
  for (double &sum : sums)
    sum /= measure;
  return sums;
}

std::vector<std::vector<double>> Diffusivities::geometric_means(const Vector &u,
                                                                const double time) const
{
  std::vector result(m, std::vector<double>(form.space().mesh().owned));
  std::vector<Pack> over_axes;
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 const unsigned size = cells.at.size;
                 over_axes.assign(std::size_t{m} * size, 0.);
                 for (int d = 0; d < dim; ++d)
                   add_multiple(numbers(over_axes.data()), 1. / dim,
                                numbers(sizes(along_axis(cells.at, d))),
                                over_axes.size() * Pack::width);
                 const Pack volume = std::accumulate(cells.weights, cells.weights + size, Pack(0.));
                 const CellBatch &batch = form.space().batches<double>().cells[cells.batch];
                 for (unsigned c = 0; c < m; ++c)
                 {
                   Pack sum = 0.;
                   for (unsigned q = 0; q < size; ++q)
                     sum += cells.weights[q] * log(max(over_axes[c * size + q], 1e-300));
                   for (unsigned lane = 0; lane < batch.lanes; ++lane)
                     result[c][batch.index[lane]] = std::exp(sum[lane] / volume[lane]);
                 }
               });
  return result;
}

std::string Diffusivities::find_negative_data(const double time) const
{
  LeastValues least(form);
  dirichlet.visit(time,
                  [&](const PointBatch<Pack> &at)
                  {
                    const std::vector<Pack> flat(std::size_t{at.size} * m * dim, 0.);
                    least.see(at, tangents(at.with(at.u, flat.data())), 0, m);
                  });
  return least.negative(round_off);
}

std::string Diffusivities::find_negative_in_cells(const Vector &u, const double time) const
{
  LeastValues least(form);
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 for (int d = 0; d < dim; ++d)
                   least.see(cells.at, tangents(along_axis(cells.at, d)), 0, m);
                 // A flux that is nonlinear in the gradient is weakest along it.
                 for (unsigned c = 0; dim > 1 && c < m; ++c)
                   least.see(cells.at, tangents(along_gradient(cells.at, c)), c, c + 1);
               });
  return least.negative(0.);
}

std::string Diffusivities::find_negative(const Vector &u, const double time,
                                         const double share) const
{
  if (std::string place = find_negative_data(time); !place.empty())
    return place;
  std::string place = find_negative_in_cells(u, time);
  if (place.empty())
    return place;
  std::vector<double> shifts = domain_means(form.space(), u);
  for (double &shift : shifts)
    shift *= share;
  Vector moved;
  assign(moved, 1. - share, u);
  add_constants(form.space(), shifts.data(), moved.data());
  return find_negative_in_cells(moved, time).empty() ? "" : place;
}

void Diffusivities::demand_not_negative(const Vector &u, const double time,
                                        const double share) const
{
  if (const std::string place = find_negative(u, time, share); !place.empty())
    throw SharedFailure(fmt::format("{}. {}", place, advice));
}
} // namespace residua
