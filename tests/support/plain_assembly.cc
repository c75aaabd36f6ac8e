#include "plain_assembly.h"

#include "dealii_mesh.h"
#include "plain_model.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>

#include <map>
#include <numeric>

namespace residua
{
namespace
{
using State = PlainModel::State;
using Flux = PlainModel::Flux;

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
    values.reinit(DealiiMesh<dim>::cells_of(mesh)[cell]);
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

  /// Adds weight (a v + b . grad v) for each basis function v of component c.
  void test(const unsigned c, const unsigned q, const double weight, const double a,
            const Coordinates &b, Vector &r) const
  {
    for (unsigned i = 0; i < size; ++i)
      r[first + c * size + i] += weight * (a * values.shape_value(i, q) +
                                           PlainModel::dot(b, plain(values.shape_grad(i, q))));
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

/// One side of a face at one point.
struct Side
{
  Side(const PlainModel &model_, const std::pair<State, Flux> &function, const Coordinates &point,
       const Coordinates &normal_, const double shift)
    : model(model_)
    , u(function.first)
    , x({point[0] + shift * normal_[0], point[1] + shift * normal_[1],
         point[2] + shift * normal_[2]})
    , normal(normal_)
    , gradient(function.second)
  {
  }

  /// R(state, jump (x) n)
  Flux flux_of_jump(const State &state, const State &jump) const
  {
    Flux across = {};
    for (unsigned c = 0; c < 2; ++c)
      for (unsigned d = 0; d < 3; ++d)
        across[c][d] = jump[c] * normal[d];
    return model.viscous_flux(state, across, x);
  }

  /// The larger of those at the shared state and at its own.
  double diffusivity(const State &shared, const unsigned c) const
  {
    State unit = {};
    unit[c] = 1.;
    return std::max(PlainModel::dot(flux_of_jump(shared, unit)[c], normal),
                    PlainModel::dot(flux_of_jump(u, unit)[c], normal));
  }

  double normal_flux(const State &shared, const unsigned c) const
  {
    return PlainModel::dot(model.viscous_flux(shared, gradient, x)[c], normal);
  }

  const PlainModel &model;
  State u;
  Coordinates x;
  Coordinates normal;
  Flux gradient;
};

double lax_friedrichs(const Side &left, const Side &right, const unsigned c)
{
  const PlainModel &model = left.model;
  const double speed = std::max(model.wave_speed(left.u, left.x, left.normal),
                                model.wave_speed(right.u, right.x, left.normal));
  return (PlainModel::dot(model.flux(left.u, left.x)[c], left.normal) +
          PlainModel::dot(model.flux(right.u, right.x)[c], left.normal) +
          speed * (left.u[c] - right.u[c])) /
         2;
}

State jump_between(const Side &left, const Side &right)
{
  return {left.u[0] - right.u[0], left.u[1] - right.u[1]};
}

Coordinates times(const double factor, const Coordinates &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

template <int dim>
class Assembly
{
public:
  Assembly(const Scenario &scenario_, const Experiment &experiment_, const Space &test_)
    : scenario(scenario_)
    , model(scenario)
    , experiment(experiment_)
    , test(test_)
    , cells(DealiiMesh<dim>::cells_of(experiment.mesh))
    , r(test.size())
  {
  }

  Vector run()
  {
    for (unsigned cell = 0; cell < cells.size(); ++cell)
    {
      add_cell(cell);
      for (unsigned face = 0; face < 2 * dim; ++face)
        if (cells[cell]->at_boundary(face))
          add_face(cell, face, cell);
        else if (const auto neighbor = cells[cell]->neighbor(face); !neighbor->has_children())
        {
          const unsigned other = std::find(cells.begin(), cells.end(), neighbor) - cells.begin();
          if (neighbor->level() < cells[cell]->level() || other < cell)
            add_face(cell, face, other);
        }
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
      const auto [u, gradient] = bases.trial->evaluate(experiment.u, q);
      const Flux viscous = model.viscous_flux(u, gradient, x);
      const Flux convective = model.flux(u, x);
      const State source = model.source(u, gradient, x);
      for (unsigned c = 0; c < test.components(); ++c)
        bases.test->test(c, q, values.JxW(q), -source[c],
                         {viscous[c][0] - convective[c][0], viscous[c][1] - convective[c][1],
                          viscous[c][2] - convective[c][2]},
                         r);
    }
  }

  /// `right` is no finer than `left`, and is `left` itself on the boundary.
  void add_face(const unsigned left, const unsigned number, const unsigned right)
  {
    const int points = std::max(test.degree(left), test.degree(right)) + 1 + scenario.extra_points;
    const dealii::FEFaceValues<dim> &face = face_values(points, left, number);
    const double penalty = penalty_on(face, left, number, right);
    const double inset = 1e-11 * test.mesh().coarse->diameter();

    const Bases<dim> inner(experiment, test, left, reference_points(left, face));
    const Bases<dim> outer =
        left == right ? inner : Bases<dim>(experiment, test, right, reference_points(right, face));
    for (unsigned q = 0; q < face.n_quadrature_points; ++q)
    {
      const Coordinates x = plain(face.quadrature_point(q));
      const Coordinates normal = plain(face.normal_vector(q));
      const Side a(model, inner.trial->evaluate(experiment.u, q), x, normal, -inset);
      if (left == right)
        add_boundary_point(a, x, *inner.test, q, face.JxW(q), penalty);
      else
        add_interior_point(a, {model, outer.trial->evaluate(experiment.u, q), x, normal, inset},
                           *inner.test, *outer.test, q, face.JxW(q), penalty);
    }
  }

  void add_interior_point(const Side &a, const Side &b, const Shapes<dim> &test_a,
                          const Shapes<dim> &test_b, const unsigned q, const double weight,
                          const double penalty)
  {
    const State jump = jump_between(a, b);
    const State mean = {(a.u[0] + b.u[0]) / 2, (a.u[1] + b.u[1]) / 2};
    for (unsigned c = 0; c < test.components(); ++c)
    {
      const double k_a = a.diffusivity(mean, c);
      const double k_b = b.diffusivity(mean, c);
      const double share_a = model.is_viscous() ? k_b / (k_a + k_b) : 0.5;
      const double share_b = 1 - share_a;
      const double sigma = model.is_viscous() ? penalty * 2 / (1 / k_a + 1 / k_b) : 0.;
      const double flux = lax_friedrichs(a, b, c) - share_a * a.normal_flux(mean, c) -
                          share_b * b.normal_flux(mean, c) + sigma * jump[c];
      test_a.test(c, q, weight, flux,
                  times(-scenario.theta * share_a, a.flux_of_jump(mean, jump)[c]), r);
      test_b.test(c, q, weight, -flux,
                  times(-scenario.theta * share_b, b.flux_of_jump(mean, jump)[c]), r);
    }
  }

  void add_boundary_point(const Side &a, const Coordinates &x, const Shapes<dim> &shapes,
                          const unsigned q, const double weight, const double penalty)
  {
    const auto nearest_axis =
        std::max_element(a.normal.begin(), a.normal.end(),
                         [](const double p, const double n) { return std::abs(p) < std::abs(n); });
    const BoundaryType type =
        scenario.boundary_type(2 * (nearest_axis - a.normal.begin()) + (*nearest_axis > 0 ? 1 : 0));
    Side b = a;
    for (unsigned c = 0; type == BoundaryType::dirichlet && c < test.components(); ++c)
      b.u[c] = PlainModel::boundary_value(c, x, a.normal);

    const State jump = jump_between(a, b);
    for (unsigned c = 0; c < test.components(); ++c)
    {
      double flux = lax_friedrichs(a, b, c);
      if (type == BoundaryType::dirichlet)
        flux += penalty * a.diffusivity(b.u, c) * jump[c] - a.normal_flux(b.u, c);
      else if (model.is_viscous())
        flux += (type == BoundaryType::robin ? model.robin_coefficient(c, x) * a.u[c] : 0.) -
                PlainModel::boundary_value(c, x, a.normal);
      shapes.test(c, q, weight, flux, times(-scenario.theta, a.flux_of_jump(b.u, jump)[c]), r);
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
                    const unsigned number, const unsigned right) const
  {
    const std::vector<double> &weights = face.get_JxW_values();
    const double area = std::accumulate(weights.begin(), weights.end(), 0.);
    const int subfaces = cells[right]->level() < cells[left]->level() ? 1 << (dim - 1) : 1;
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

  /// By Newton's method, as deal.II's inverse mapping stops short of round-off.
  dealii::Quadrature<dim> reference_points(const unsigned cell,
                                           const dealii::FEFaceValues<dim> &face) const
  {
    using Reference = dealii::GeometryInfo<dim>;
    std::vector<dealii::Point<dim>> points(face.n_quadrature_points);
    for (unsigned q = 0; q < points.size(); ++q)
      for (int iteration = 0; iteration < 7; ++iteration)
      {
        dealii::Tensor<1, dim> miss = face.quadrature_point(q);
        dealii::Tensor<2, dim> jacobian;
        for (const unsigned v : Reference::vertex_indices())
        {
          const dealii::Tensor<1, dim> vertex = cells[cell]->vertex(v);
          miss -= Reference::d_linear_shape_function(points[q], v) * vertex;
          jacobian +=
              outer_product(vertex, Reference::d_linear_shape_function_gradient(points[q], v));
        }
        points[q] += invert(jacobian) * miss;
      }
    return {points, std::vector<double>(points.size(), 1.)};
  }

  const Scenario &scenario;
  PlainModel model;
  const Experiment &experiment;
  const Space &test;
  const std::vector<typename DealiiMesh<dim>::Iterator> &cells;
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
                        DealiiMesh<dim>::cells_of(experiment.mesh)[cell]->measure();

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
} // namespace

Vector plain_residual(const Scenario &scenario, const Experiment &experiment, const Space &test)
{
  Vector residual;
  with_dimension(test.dimension(), [&](const auto dim)
                 { residual = Assembly<dim>(scenario, experiment, test).run(); });
  return residual;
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
