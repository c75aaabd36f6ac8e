#include "operator/diffusivities.h"

#include "operator/sampler.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace residua
{
namespace
{
/// Of one component's diffusivity on this rank.
struct Extremes
{
  void see(const PointBatch<Pack> &at, const int dimension, const unsigned component,
           const Pack *values)
  {
    const std::size_t count = std::size_t{at.size} * Pack::width;
    for (std::size_t i = 0; i < count; ++i)
    {
      const double k = numbers(values)[component * count + i];
      largest = std::isfinite(k) ? std::max(largest, std::abs(k)) : largest;
      if (!(k < least))
        continue;
      least = k;
      state = numbers(at.u)[component * count + i];
      x.resize(dimension);
      for (int d = 0; d < dimension; ++d)
        x[d] = numbers(at.x)[d * count + i];
    }
  }

  double largest = 0.;
  double least = 0.;
  /// Where it is least.
  double state = 0.;
  std::vector<double> x;
};
} // namespace

Diffusivities::Diffusivities(const Operator &form_)
  : form(form_)
  , dim(form.space().dimension())
  , m(form.space().components())
  , dirichlet(form.problem(), form.space().mesh())
{
}

const Pack *Diffusivities::along_normal(const PointBatch<Pack> &at) const
{
  const std::size_t field = std::size_t{m} * at.size;
  Pack *const k = room(terms, (dim + 2) * field);
  form.problem().physics->viscous_terms(at, at.u, {k + field, k + 2 * field, k});
  return k;
}

const Pack *Diffusivities::along_axis(PointBatch<Pack> at, const int direction) const
{
  normal.assign(std::size_t{at.size} * dim, 0.);
  std::fill_n(&normal[std::size_t{at.size} * direction], at.size, 1.);
  at.normal = normal.data();
  return along_normal(at);
}

const Pack *Diffusivities::along_gradient(PointBatch<Pack> at, const unsigned component) const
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
  return along_normal(at);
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
                   const double *k = numbers(along_axis(cells.at, d));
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

std::string Diffusivities::find_negative(const Vector &u, const double time,
                                         const double share) const
{
  std::vector<Extremes> extremes(m);
  const auto see = [&](const PointBatch<Pack> &at, const Pack *values)
  {
    for (unsigned c = 0; c < m; ++c)
      extremes[c].see(at, dim, c, values);
  };
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 for (int d = 0; d < dim; ++d)
                   see(cells.at, along_axis(cells.at, d));
                 // A flux that is nonlinear in the gradient is weakest along it.
                 for (unsigned c = 0; dim > 1 && c < m; ++c)
                   extremes[c].see(cells.at, dim, c, along_gradient(cells.at, c));
               });
  dirichlet.visit(time,
                  [&](const PointBatch<Pack> &at)
                  {
                    const std::vector<Pack> flat(std::size_t{at.size} * m * dim, 0.);
                    see(at, along_normal(at.with(at.u, flat.data())));
                  });

  const Communicator &ranks = form.space().ranks();
  for (unsigned c = 0; c < m; ++c)
  {
    const Extremes &own = extremes[c];
    const double least = ranks.min(own.least);
    if (least < -share * ranks.max(own.largest))
      return ranks.first_text(
          own.least > least
              ? ""
              : fmt::format("the diffusivity of {0} is {1:.3g} at ({2:.4g}), where {0} = {3:.4g}",
                            form.problem().components[c], least, fmt::join(own.x, ", "),
                            own.state));
  }
  return "";
}
} // namespace residua
