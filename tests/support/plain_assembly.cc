#include "plain_assembly.h"

#include "lone_cells.h"
#include "plain_form.h"
#include "plain_simplices.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>

#include <map>
#include <numeric>

namespace residua
{
namespace
{
template <int dim>
Coordinates plain(const dealii::Tensor<1, dim> &tensor)
{
  Coordinates result = {};
  for (int d = 0; d < dim; ++d)
    result[d] = tensor[d];
  return result;
}

template <int dim>
const dealii::FiniteElement<dim> &element(const int degree)
{
  static std::map<int, dealii::FE_DGQArbitraryNodes<dim>> elements;
  return elements.try_emplace(degree, dealii::QGauss<1>(degree + 1)).first->second;
}

/// The basis of one cell at some points.
template <int dim>
struct Shapes
{
  Shapes(const Mesh &mesh, const Space &space, const unsigned cell,
         const dealii::Quadrature<dim> &rule)
    : values(element<dim>(space.degree(cell)), rule,
             dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points |
                 dealii::update_JxW_values)
    , first(space.offset(cell))
    , size(values.dofs_per_cell)
    , components(space.components())
  {
    values.reinit(LoneCells<dim>::of(mesh)[cell]);
  }

  /// The state and its gradient.
  std::pair<State, Flux> evaluate(const Vector &u, const unsigned q) const
  {
    State state = {};
    Flux gradient = {};
    for (unsigned c = 0; c < components; ++c)
      for (unsigned i = 0; i < size; ++i)
      {
        state[c] += u[first + c * size + i] * values.shape_value(i, q);
        for (int d = 0; d < dim; ++d)
          gradient[c][d] += u[first + c * size + i] * values.shape_grad(i, q)[d];
      }
    return {state, gradient};
  }

  /// Adds the terms for each basis function.
  void test(const unsigned q, const double weight, const Terms &terms, Vector &r) const
  {
    for (unsigned c = 0; c < components; ++c)
      for (unsigned i = 0; i < size; ++i)
        r[first + c * size + i] +=
            weight * terms[c].tested_with(values.shape_value(i, q), plain(values.shape_grad(i, q)));
  }

  dealii::FEValues<dim> values;
  std::size_t first;
  unsigned size;
  unsigned components;
};

/// The basis of u and that of the test functions, which are built once if they are the same.
template <int dim>
struct Bases
{
  Bases(const Experiment &experiment, const Space &test_space, const unsigned cell,
        const dealii::Quadrature<dim> &rule)
    : trial(std::make_shared<Shapes<dim>>(experiment.mesh, *experiment.space, cell, rule))
    , test(&test_space == experiment.space.get()
               ? trial
               : std::make_shared<Shapes<dim>>(experiment.mesh, test_space, cell, rule))
  {
  }

  std::shared_ptr<const Shapes<dim>> trial;
  std::shared_ptr<const Shapes<dim>> test;
};

template <int dim>
class Assembly
{
public:
  Assembly(const Scenario &scenario_, const Experiment &experiment_, const Vector &state_,
           const Space &test_)
    : scenario(scenario_)
    , model(scenario)
    , experiment(experiment_)
    , state(state_)
    , test(test_)
    , cells(LoneCells<dim>::of(experiment.mesh))
    , r(test.size())
  {
  }

  Vector run()
  {
    for (unsigned cell = 0; cell < cells.size(); ++cell)
    {
      add_cell(cell);
      for (unsigned face = 0; face < 2 * dim; ++face)
        if (cells.is_on_boundary(cell, face))
          add_face(cell, face, cell, 1);
        else if (const auto other = cells.behind(cell, face);
                 other && (other->subfaces > 1 || other->cell < cell))
          add_face(cell, face, other->cell, other->subfaces);
    }
    return r;
  }

private:
  void add_cell(const unsigned cell)
  {
    const Bases<dim> bases(experiment, test, cell,
                           dealii::QGauss<dim>(test.degree(cell) + 1 + scenario.extra_points));
    const dealii::FEValues<dim> &values = bases.trial->values;
    for (unsigned q = 0; q < values.n_quadrature_points; ++q)
    {
      const Coordinates x = plain(values.quadrature_point(q));
      const auto [u, gradient] = bases.trial->evaluate(state, q);
      bases.test->test(q, values.JxW(q), cell_terms(model, u, gradient, x), r);
    }
  }

  /// `right` is no finer than `left`, and is `left` itself on the boundary.
  void add_face(const unsigned left, const unsigned number, const unsigned right,
                const int subfaces)
  {
    const int points = std::max(test.degree(left), test.degree(right)) + 1 + scenario.extra_points;
    const dealii::FEFaceValues<dim> &face = face_values(points, left, number);
    const double penalty = penalty_on(face, left, number, right, subfaces);
    const double inset = 1e-11 * test.mesh().coarse->diameter();

    const Bases<dim> inner(experiment, test, left, reference_points(left, face));
    const Bases<dim> outer =
        left == right ? inner : Bases<dim>(experiment, test, right, reference_points(right, face));
    for (unsigned q = 0; q < face.n_quadrature_points; ++q)
    {
      const Coordinates x = plain(face.quadrature_point(q));
      const Coordinates normal = plain(face.normal_vector(q));
      const Side a(model, inner.trial->evaluate(state, q), x, normal, -inset);
      if (left == right)
        inner.test->test(q, face.JxW(q), boundary_terms(scenario, a, x, penalty), r);
      else
      {
        const Side b(model, outer.trial->evaluate(state, q), x, normal, inset);
        const auto [of_a, of_b] = interior_terms(scenario, a, b, penalty);
        inner.test->test(q, face.JxW(q), of_a, r);
        outer.test->test(q, face.JxW(q), of_b, r);
      }
    }
  }

  const dealii::FEFaceValues<dim> &face_values(const int points, const unsigned cell,
                                               const unsigned number)
  {
    dealii::FEFaceValues<dim> &face =
        face_rules
            .try_emplace(points, element<dim>(0), dealii::QGauss<dim - 1>(points),
                         dealii::update_quadrature_points | dealii::update_normal_vectors |
                             dealii::update_JxW_values)
            .first->second;
    face.reinit(cells[cell], number);
    return face;
  }

  /// sigma, divided by the diffusivity.
  double penalty_on(const dealii::FEFaceValues<dim> &face, const unsigned left,
                    const unsigned number, const unsigned right, const int subfaces) const
  {
    const std::vector<double> &weights = face.get_JxW_values();
    const double area = std::accumulate(weights.begin(), weights.end(), 0.);
    const double h =
        std::min(cells[left]->measure() / area, cells[right]->measure() / (subfaces * area));
    const int p = std::max(experiment.space->degree(left), experiment.space->degree(right));
    if (!scenario.classical_penalty)
      return Scenario::penalty * (p + 1) * (p + 1) / h;
    if constexpr (dim == 1)
      return Scenario::penalty / h;
    else
      return Scenario::penalty / cells[left]->face(number)->diameter();
  }

  dealii::Quadrature<dim> reference_points(const unsigned cell,
                                           const dealii::FEFaceValues<dim> &face) const
  {
    std::vector<dealii::Point<dim>> points(face.n_quadrature_points);
    for (unsigned q = 0; q < points.size(); ++q)
      points[q] = cells.reference_point(cell, face.quadrature_point(q));
    return {points, std::vector<double>(points.size(), 1.)};
  }

  const Scenario &scenario;
  PlainModel model;
  const Experiment &experiment;
  const Vector &state;
  const Space &test;
  const LoneCells<dim> &cells;
  std::map<int, dealii::FEFaceValues<dim>> face_rules;
  Vector r;
};

/// d^T G^-1 d, by Gaussian elimination on the lower triangle of G.
double inverse_form(std::vector<std::vector<double>> gram, std::vector<double> d)
{
  double sum = 0.;
  for (std::size_t k = 0; k < d.size(); ++k)
  {
    sum += d[k] * d[k] / gram[k][k];
    for (std::size_t i = k + 1; i < d.size(); ++i)
    {
      const double factor = gram[i][k] / gram[k][k];
      d[i] -= factor * d[k];
      for (std::size_t j = k + 1; j <= i; ++j)
        gram[i][j] -= factor * gram[j][k];
    }
  }
  return sum;
}

template <int dim>
double dual_norm(const Experiment &experiment, const Space &test, const unsigned cell,
                 const NormWeights &weights, const Vector &d, const bool drop_constant)
{
  const Shapes<dim> shapes(
      experiment.mesh, test, cell,
      dealii::QGauss<dim>(test.degree(cell) + 1 + experiment.form.integration().extra_points));
  const dealii::FEValues<dim> &values = shapes.values;
  double square = 0.;
  for (unsigned c = 0; c < test.components(); ++c)
  {
    const double delta = weights.delta[cell * test.components() + c];
    const double eps = weights.eps[cell * test.components() + c];
    const double *const own = &d[shapes.first + c * shapes.size];
    std::vector<double> entries(own, own + shapes.size);
    const double mean = std::accumulate(entries.begin(), entries.end(), 0.) /
                        LoneCells<dim>::of(experiment.mesh)[cell]->measure();

    std::vector<std::vector<double>> gram(shapes.size, std::vector<double>(shapes.size));
    for (unsigned i = 0; i < shapes.size; ++i)
    {
      for (unsigned q = 0; drop_constant && q < values.n_quadrature_points; ++q)
        entries[i] -= mean * values.shape_value(i, q) * values.JxW(q);
      for (unsigned j = 0; j <= i; ++j)
        for (unsigned q = 0; q < values.n_quadrature_points; ++q)
          gram[i][j] +=
              values.JxW(q) * (delta * values.shape_value(i, q) * values.shape_value(j, q) +
                               eps * (values.shape_grad(i, q) * values.shape_grad(j, q)));
    }
    square += inverse_form(std::move(gram), std::move(entries));
  }
  return std::sqrt(square);
}

Vector residual_of(const Scenario &scenario, const Experiment &experiment, const Vector &u,
                   const Space &test)
{
  Vector residual;
  with_dimension(test.dimension(), [&](const auto dim)
                 { residual = Assembly<dim>(scenario, experiment, u, test).run(); });
  return residual;
}
} // namespace

Vector plain_residual(const Scenario &scenario, const Experiment &experiment, const Space &test)
{
  return residual_of(scenario, experiment, experiment.u, test);
}

double plain_form(const Scenario &scenario, const Experiment &experiment, const Vector &u,
                  const Vector &v)
{
  if (scenario.space.has_simplices)
    return form_on_simplices(scenario, *experiment.space, u, v);
  const Vector residual = residual_of(scenario, experiment, u, *experiment.space);
  return std::inner_product(v.begin(), v.end(), residual.begin(), 0.);
}

std::vector<double> plain_dual_norms(const Experiment &experiment, const Space &test,
                                     const NormWeights &weights, const Vector &d,
                                     const bool drop_constant)
{
  std::vector<double> norms(test.mesh().owned);
  for (unsigned cell = 0; cell < norms.size(); ++cell)
    with_dimension(
        test.dimension(), [&](const auto dim)
        { norms[cell] = dual_norm<dim>(experiment, test, cell, weights, d, drop_constant); });
  return norms;
}
} // namespace residua
