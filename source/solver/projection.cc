#include "solver/projection.h"

#include "base/shared_failure.h"
#include "formula/range.h"
#include "solver/unknowns.h"
#include "space/node_set.h"
#include "space/simplex_basis.h"

namespace residua
{
namespace
{
/// The mean square of each node's function.
std::vector<double> mean_squares(const CoarseMesh &mesh, const NodeSet &set)
{
  const Matrix1D &values = set.to_gauss.forward;
  const std::vector<double> &weights =
      set.shape.is_simplex ? node_weights(mesh, set.degree + 1) : basis(set.degree + 1).weights;
  std::vector<double> squares(values.columns());
  for (unsigned q = 0; q < values.rows(); ++q)
    for (unsigned i = 0; i < values.columns(); ++i)
      squares[i] += weights[q] * values(q, i) * values(q, i);
  if (set.shape.is_simplex)
    return squares;
  std::vector<double> products;
  for (const NodeSet::Node &node : set.nodes)
    products.push_back(squares[node.index[0]] *
                       (mesh.dimension() > 1 ? squares[node.index[1]] : 1.) *
                       (mesh.dimension() > 2 ? squares[node.index[2]] : 1.));
  return products;
}

/// The interpolant of a bump between the nodes is flat.
void note_what_nodes_miss(const Operator &form, const Vector &interpolant, Projection &first)
{
  const Space &space = form.space();
  const Vector mass = form.mass().diagonal(space);
  const auto [least, greatest] = std::minmax_element(first.u.begin(), first.u.end());
  const double spread = space.ranks().max(first.u.empty() ? -HUGE_VAL : *greatest) -
                        space.ranks().min(first.u.empty() ? HUGE_VAL : *least);
  for (const unsigned cell : first.rough_cells)
  {
    double lost = 0.;
    formula::Range seen = {interpolant[space.offset(cell)], interpolant[space.offset(cell)]};
    for (std::size_t i = space.offset(cell); i < space.offset(cell + 1); ++i)
    {
      lost += mass[i] * (first.u[i] - interpolant[i]) / form.volume(cell);
      seen = seen.hull({interpolant[i], interpolant[i]});
    }
    if (std::abs(lost) > std::max(seen.width(), 0.01 * spread))
      first.blind_cells.push_back(cell);
  }
}
} // namespace

void conform(const Operator &form, const double time, Vector &u)
{
  if (!form.continuity())
    return form.project_onto_modes(u);
  const Vector mass = form.mass().diagonal(form.space());
  Vector moments = u;
  multiply(moments.data(), mass.data(), mass.size());
  form.continuity()->hold(form.continuity()->boundary_values(time), u);
  Vector lost = u;
  multiply(lost.data(), mass.data(), mass.size());
  const Vector scale = lost;
  combine(-1., lost, 1., moments);
  combine(1., u, 1., ContinuousMass(form).solve_plain(lost, scale));
}

Projection initial_state(const Operator &form, const Formula &formula)
{
  const Space &space = form.space();
  const std::vector<double> &sizes = form.problem().reference;
  Projection first = project(space, formula, 0., sizes);
  Vector u = first.u;
  form.project_onto_modes(u);
  const Vector mass = space.has_simplices() ? form.mass().diagonal(space) : Vector();
  for (unsigned cell = 0; space.has_simplices() && cell < space.mesh().owned; ++cell)
  {
    const std::size_t nodes = space.block_size(space.degree(cell)) / space.components();
    for (std::size_t i = space.offset(cell); i < space.offset(cell + 1); ++i)
      first.squared_errors[cell] +=
          mass[i] * std::pow((u[i] - first.u[i]) / sizes[(i - space.offset(cell)) / nodes], 2);
  }
  if (form.continuity())
  {
    form.continuity()->interpolate(formula, 0., u);
    note_what_nodes_miss(form, u, first);
  }
  if (!std::isfinite(norm(space.ranks(), u)))
    throw SharedFailure("Equation/Initial condition is not finite everywhere.");
  first.u = std::move(u);
  return first;
}

ContinuousMass::ContinuousMass(const Operator &form_)
  : form(form_)
{
  const Space &space = form.space();
  const ContinuousBasis &basis = form.continuity()->basis;
  const std::size_t m = space.components();
  inverse_diagonal.resize(basis.nodes.size() * m);
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const std::vector<double> squares =
        mean_squares(*space.mesh().coarse, node_set(*space.mesh().coarse, batch.degree));
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
    {
      const std::size_t *start =
          &basis.nodes.values.starts[basis.nodes.first_rows[batch.index[lane]]];
      for (std::size_t i = 0; i < squares.size(); ++i)
        for (std::size_t k = start[i]; k < start[i + 1]; ++k)
        {
          const auto [node, weight] = basis.nodes.values.terms[k];
          for (std::size_t c = 0; c < m; ++c)
            inverse_diagonal[node * m + c] +=
                weight * weight * squares[i] * form.volume(batch.index[lane]);
        }
    }
  }
  basis.add_up(inverse_diagonal);
  for (double &entry : inverse_diagonal)
    entry = 1. / entry;
}

Vector ContinuousMass::iterate(const Vector &rhs, const LinearMap &mass, const double reduction,
                               const bool is_symmetric) const
{
  const Unknowns unknowns(form);
  const LinearSystem system = {form.space().ranks(),
                               [&](const Vector &x, Vector &product)
                               {
                                 mass(unknowns.function_of(x), product);
                                 product = unknowns.test(product);
                               },
                               [&](const Vector &in, Vector &out)
                               {
                                 out = in;
                                 multiply(out.data(), inverse_diagonal.data(), out.size());
                               }};
  const IterationGoal goal = {reduction, 2000};
  Vector x;
  const IterationResult result =
      is_symmetric ? conjugate_gradients(system, unknowns.test(rhs), x, goal)
                   : gmres(system, unknowns.test(rhs), x, goal, 40, Preconditioning::linear);
  // What is not finite is left for the caller to find.
  if (result.outcome != IterationResult::Outcome::converged)
    x.assign(unknowns.size(), NAN);
  return unknowns.function_of(x);
}

Vector ContinuousMass::solve(const Vector &rhs) const
{
  const Continuity &continuity = *form.continuity();
  if (!continuity.settings.lumps_mass)
    return iterate(
        rhs, [&](const Vector &x, Vector &product) { form.multiply_by_mass(product = x); }, 1e-12,
        !form.streamlines());
  Vector x = Unknowns(form).test(rhs);
  std::transform(x.begin(), x.end(), continuity.masses.begin(), x.begin(), std::divides());
  return Unknowns(form).function_of(x);
}

Vector ContinuousMass::solve_plain(const Vector &rhs, const Vector &scale) const
{
  const Communicator &ranks = form.space().ranks();
  const double size = norm(ranks, Unknowns(form).test(rhs));
  const double round_off = 1e-15 * norm(ranks, scale);
  if (size <= round_off)
    return Vector(rhs.size());
  const Vector mass = form.mass().diagonal(form.space());
  const auto product = [&](const Vector &x, Vector &result)
  {
    result = x;
    multiply(result.data(), mass.data(), mass.size());
  };
  return iterate(rhs, product, std::max(round_off / size, 1e-13), true);
}
} // namespace residua
