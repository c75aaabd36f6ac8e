#include "operator/jacobian.h"

#include "operator/operator.h"
#include "operator/storage.h"
#include "space/components.h"

#include <map>

namespace residua
{
namespace
{
/// Joins the matrices of the halves of each wide batch.
template <typename Batch, typename Finish>
MatrixList<float> widen(const std::vector<Batch> &batches, const MatrixList<double> &halves,
                        const Finish &finish)
{
  MatrixList<float> matrices;
  std::map<std::pair<unsigned, unsigned>, unsigned> known;
  auto half = halves.of_batch.begin();
  for (const Batch &batch : batches)
  {
    const unsigned lower = *half++;
    const unsigned upper = batch.lanes > Pack::width ? *half++ : lower;
    const auto [entry, is_new] = known.try_emplace({lower, upper}, matrices.distinct.size());
    if (is_new)
      finish(batch,
             matrices.distinct.emplace_back(merge(halves.distinct[lower], halves.distinct[upper])));
    matrices.of_batch.push_back(entry->second);
  }
  return matrices;
}
} // namespace

template <typename Number>
void Jacobian<Number>::cell(const unsigned batch, const P *in, P *out)
{
  cells[batch].apply(in, out);
  if constexpr (std::is_same_v<Number, double>)
    if (upwinds_mass())
    {
      const std::vector<Pack> &weights = upwinding->weights[batch];
      const unsigned m = space->components();
      for (unsigned c = 0; c < m; ++c, in += weights.size(), out += weights.size())
      {
        Pack factor = shift->factors[0];
        for (unsigned lane = 0; !shift->mean_capacities.empty() && lane < Pack::width; ++lane)
          numbers(&factor)[lane] *=
              shift->mean_capacities[space->batches<double>().cells[batch].index[lane] * m + c];
        for (std::size_t q = 0; q < weights.size(); ++q)
          out[q] = (cells[batch].is_full ? out[q] : P(0)) + factor * weights[q] * in[q];
      }
    }
}

/// With constant coefficients c_d on a box, the cell's matrix is M times the sum of c_d M^-1 K
/// along each direction d, which takes half the work of going through the gradient.
template <typename Number>
bool Jacobian<Number>::integrate_directly(const unsigned batch, const P *values, P *result)
{
  const PointMatrix<Number> &matrix = cells[batch];
  const int dim = space->dimension();
  const unsigned first = matrix.is_full ? 1 : 0;
  if (space->components() > 1 || upwinding || !matrix.is_diagonal() ||
      matrix.entries.size() != first + dim)
    return false;

  const unsigned n = space->batches<Number>().cells[batch].degree + 1;
  const auto *second_derivative = basis(n).weak_laplacian.template data<Number>();
  const auto factor = [&](const unsigned entry)
  { return matrix.coefficients[matrix.entries[entry].coefficient]; };
  // The rows of that matrix add up to round-off and not to 0, which on a thin cell would outweigh
  // the stiffness along it. Differentiating first squares that error.
  constexpr Number harmless = 100;
  const P along = factor(first + dim / 2);
  const P last = factor(first + dim - 1);
  const P excess =
      max(factor(first), max(along, last)) - harmless * min(factor(first), min(along, last));
  if (std::any_of(numbers(&excess), numbers(&excess + 1), [](const Number own) { return own > 0; }))
    return false;

  P *scaled = room(line_matrix, std::size_t{n} * n);
  for (int d = 0; d < dim; ++d)
  {
    const P stiffness = factor(first + d);
    for (unsigned i = 0; i < n * n; ++i)
      scaled[i] = stiffness * second_derivative[i];
    for (unsigned i = 0; d == 0 && matrix.is_full && i < n; ++i)
      scaled[i * (n + 1)] += factor(0);
    TensorProduct<Number>::apply(scaled, n, {dim, n, d, 1}, values, result,
                                 d == 0 ? Write::set : Write::add);
  }
  const Quadrature &nodes = quadrature(dim, n);
  const auto *weights = nodes.weights_as<Number>();
  for (unsigned i = 0, size = nodes.size; i < size; ++i)
    result[i] *= weights[i];
  return true;
}

template <typename Number>
void Jacobian<Number>::add_mass(const Operator &form, const std::vector<double> &factors,
                                const Vector &capacities)
{
  if (trial_space && trial_space->lumped_mass() != nullptr)
    lumped_shift = space->ranks().max(factors.empty() ? 0. : factors[0]);
  else
    shift = {factors, Mass<Number>(*space, form.mass(), factors, capacities),
             capacities.empty() ? std::vector<double>() : nodal_means(*space, capacities)};
  is_floating = false;
}

/// It is B^T D B for the matrices D at the points, so only those change.
template <typename Number>
void Jacobian<Number>::transpose()
{
  if (upwinds_mass())
    throw std::logic_error("a Jacobian with an upwinded mass has no transpose");
  const unsigned fields = space->dimension() + 1;
  const auto swap_indices = [&](PointMatrix<Number> &matrix, const unsigned sides)
  {
    for (typename PointMatrix<Number>::Entry &entry : matrix.entries)
      std::swap(entry.row, entry.column);
    matrix.finish(sides, sides == 0 || integration.viscous ? fields : 1, space->components());
  };
  for (PointMatrix<Number> &matrix : cells.distinct)
    swap_indices(matrix, 0);
  std::vector<unsigned> sides(faces.distinct.size());
  for (std::size_t batch = 0; batch < faces.of_batch.size(); ++batch)
    sides[faces.of_batch[batch]] = space->batches<Number>().faces[batch].sides();
  for (std::size_t i = 0; i < sides.size(); ++i)
    swap_indices(faces.distinct[i], sides[i]);
  has_swapped_indices = !has_swapped_indices;
}

/// The mass has each cell's mean capacity.
Jacobian<double> linearise_like(const Jacobian<double> &model, const Operator &form,
                                const Vector &u, const double time)
{
  Jacobian<double> jacobian = linearise(form, u, time);
  if (model.is_transposed())
    jacobian.transpose();
  if (!model.shift)
    return jacobian;
  Vector capacities(model.shift->mean_capacities.empty() ? 0 : form.space().size());
  auto mean = model.shift->mean_capacities.begin();
  if (!capacities.empty())
    for_each_component(form.space(), capacities.data(),
                       [&](unsigned /*c*/, double *first, double *end)
                       { std::fill(first, end, *mean++); });
  jacobian.add_mass(form, model.shift->factors, capacities);
  return jacobian;
}

Jacobian<float> single_precision(const Jacobian<double> &jacobian)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  const unsigned fields = space.dimension() + 1;
  Jacobian<float> single;
  single.space = jacobian.space;
  single.integration = jacobian.integration;
  single.loop = std::make_shared<Loop<float>>(jacobian.space, jacobian.integration);
  single.cells = widen(space.batches<float>().cells, jacobian.cells,
                       [&](const CellBatch & /*batch*/, PointMatrix<float> &matrix)
                       { matrix.finish(0, fields, m); });
  single.faces = widen(space.batches<float>().faces, jacobian.faces,
                       [&](const FaceBatch &batch, PointMatrix<float> &matrix) {
                         matrix.finish(batch.sides(), jacobian.integration.viscous ? fields : 1, m);
                       });
  if (jacobian.shift)
    single.shift = {{},
                    Mass<float>(space, jacobian.shift->mass, std::vector(space.mesh().owned, 1.))};
  single.is_symmetric = jacobian.is_symmetric;
  single.is_floating = jacobian.is_floating;
  return single;
}

template class Jacobian<double>;
template class Jacobian<float>;
} // namespace residua
