#include "deal_ii/coarse_geometry.h"
#include "deal_ii/mirror.h"
#include "deal_ii/rough_data.h"
#include "problem/point_list.h"

#include <residua/deal_ii/equation.h>

namespace residua::deal_ii
{
namespace
{
enum class Side
{
  on_face,
  within
};

template <int dim>
std::vector<Site> sites_of(const dealii::FEValuesBase<dim> &values)
{
  const std::uint32_t tree = cell_of<dim>(values.get_cell()).tree;
  std::vector<Site> sites;
  for (const dealii::Point<dim> &x : values.get_quadrature_points())
    sites.push_back({coordinates_of(x), tree});
  return sites;
}

/// A coefficient may jump at the face, so its points can lie a little within the cell.
template <int dim>
std::vector<Site> sites_of(const dealii::FEFaceValuesBase<dim> &values, const Side side)
{
  std::vector<Site> sites = sites_of<dim>(values);
  const double width = values.get_cell()->minimum_vertex_distance();
  for (unsigned q = 0; q < sites.size(); ++q)
  {
    const dealii::Point<dim> &x = values.quadrature_point(q);
    const double depth = side == Side::within ? 1e-11 * width + 4e-15 * x.norm() : 0.;
    sites[q].x = coordinates_of(x - depth * values.normal_vector(q));
    sites[q].normal = coordinates_of(values.normal_vector(q));
  }
  return sites;
}

/// Entry i of a row of [row][q].
double entry(const std::vector<Dual> &rows, Pack Dual::*const part, const unsigned row,
             const unsigned size, const std::size_t i)
{
  return (rows[row * size + i / Pack::width].*part)[i % Pack::width];
}

/// The state 0, with the slope 1 in one row of the components and their derivatives.
std::vector<Dual> seeded(const std::size_t rows, const unsigned row, const unsigned size)
{
  std::vector<Dual> state(rows * size, Dual(0.));
  std::fill_n(&state[row * size], size, Dual(Pack(0.), Pack(1.)));
  return state;
}

/// The terms are affine, so their values and slopes at 0 are all of them.
template <int dim>
std::vector<Terms<dim>> terms_at(const DiscreteState &state, const std::vector<Site> &sites,
                                 const unsigned row, const unsigned column,
                                 const std::vector<double> &projected = {})
{
  const Forcing &forcing = state.problem.forcing;
  const unsigned m = state.space.components();
  const PointList points(*state.space.mesh().coarse, sites.data(), sites.size());
  const PointBatch<Pack> at = points.at(state.time);
  const unsigned size = at.size;
  std::vector<Terms<dim>> terms(sites.size());
  for (int varied = -1; varied < dim; ++varied)
  {
    const std::vector<Dual> u = seeded((dim + 1) * m, (varied + 1) * m + column, size);
    std::vector<Dual> flux(dim * m * size, Dual(0.));
    std::vector<Dual> source(m * size, Dual(0.));
    forcing.volume_terms(at.with(u.data(), &u[m * size]), flux.data(), source.data());
    for (std::size_t i = 0; i < terms.size(); ++i)
    {
      Terms<dim> &own = terms[i];
      own.source = entry(source, &Dual::value, row, size, i);
      (varied < 0 ? own.reaction : own.drift[varied]) = -entry(source, &Dual::slope, row, size, i);
      for (int d = 0; d < dim; ++d)
      {
        own.flux[d] = -entry(flux, &Dual::value, d * m + row, size, i);
        if (const double slope = entry(flux, &Dual::slope, d * m + row, size, i); varied < 0)
          own.velocity[d] = -slope;
        else
          own.diffusivity[d][varied] = slope;
      }
    }
  }
  if (forcing.exists())
  {
    const double *const source =
        projected.empty() ? numbers(forcing.at(at) + row * size) : projected.data();
    for (std::size_t i = 0; i < terms.size(); ++i)
      terms[i].source += source[i];
  }
  return terms;
}
} // namespace

template <int dim>
Equation<dim>::Equation(const State<dim> &state_, const RoughData<dim> &rough_,
                        const bool leaves_constant_free)
  : state(state_)
  , rough(rough_)
  , is_floating(leaves_constant_free)
{
}

template <int dim>
std::vector<Terms<dim>> Equation<dim>::terms(const dealii::FEValues<dim> &values,
                                             const unsigned row, const unsigned column) const
{
  return terms_at<dim>(state.parts().ours, sites_of<dim>(values), row, column,
                       rough.source(values, row));
}

template <int dim>
std::vector<Terms<dim>> Equation<dim>::terms(const dealii::FEFaceValuesBase<dim> &values,
                                             const unsigned row, const unsigned column) const
{
  return terms_at<dim>(state.parts().ours, sites_of(values, Side::within), row, column);
}

template <int dim>
std::vector<BoundaryTerms> Equation<dim>::boundary_terms(const dealii::FEFaceValues<dim> &values,
                                                         const unsigned row,
                                                         const unsigned column) const
{
  const DiscreteState &ours = state.parts().ours;
  const Problem &problem = ours.problem;
  const CoarseMesh &coarse = *ours.space.mesh().coarse;
  const std::vector<Site> sites = sites_of(values, Side::on_face);
  const unsigned boundary = coarse.face(sites[0].tree, values.get_face_number()).boundary;
  const Boundary &condition = problem.condition(boundary);
  const PointList on_face(coarse, sites.data(), sites.size());
  const PointList within(coarse, sites_of(values, Side::within).data(), sites.size());
  const unsigned m = ours.space.components();
  const unsigned size = on_face.at(0.).size;

  const std::vector<Dual> u = seeded((dim + 1) * m, column, size);
  const PointBatch<Dual> at = on_face.at(ours.time).with(u.data(), &u[m * size]);
  const PointBatch<Dual> inner = within.at(ours.time).with(u.data(), &u[m * size]);
  std::vector<Dual> outer(m * size, Dual(0.));
  std::vector<Dual> held = outer;
  std::vector<Dual> convective = outer;
  // It stays so where the condition leaves the diffusive flux to the method.
  std::vector<Dual> viscous(m * size, Dual(problem.traits.viscous ? NAN : 0.));
  const auto if_viscous = [&](std::vector<Dual> &rows)
  { return problem.traits.viscous ? rows.data() : nullptr; };
  condition.states(at, outer.data(), if_viscous(held));
  if (problem.traits.convective)
    problem.physics->convective_terms(inner, inner.with(outer.data(), inner.grad_u),
                                      convective.data());
  condition.fluxes(at, inner.x, if_viscous(held), convective.data(), if_viscous(viscous));

  const std::array shifts = {rough.boundary_shift(values, row),
                             rough.boundary_shift(values, m + row),
                             rough.boundary_shift(values, 2 * m + row)};
  std::vector<BoundaryTerms> terms(sites.size());
  for (std::size_t i = 0; i < terms.size(); ++i)
  {
    const auto outflow = [&](Pack Dual::*const part)
    { return entry(convective, part, row, size, i) - entry(viscous, part, row, size, i); };
    if (!std::isnan(outflow(&Dual::value)))
      terms[i] = {false, outflow(&Dual::value) + shifts[1][i] - shifts[2][i],
                  outflow(&Dual::slope)};
    else if (entry(held, &Dual::slope, row, size, i) == 0.)
      terms[i] = {true, entry(held, &Dual::value, row, size, i) + shifts[0][i]};
    else
      throw InputError(problem.boundary_keys(boundary).location("Type"),
                       "this Method needs a condition that gives the value or the flux.");
  }
  return terms;
}

template class Equation<1>;
template class Equation<2>;
template class Equation<3>;
} // namespace residua::deal_ii
