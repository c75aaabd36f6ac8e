#pragma once

#include "patch.h"

#include <deal.II/lac/full_matrix.h>

namespace ldg
{
/// One cell's part of the local DG method (Cockburn and Shu, 1998), with the gradient eliminated.
/// The discrete gradient G u is the polynomial for which
///   (G u, w)_K = (grad u, w)_K + <u^ - u, w . n>_dK.
/// The trace u^ is that of one side on an interior face, the data on a Dirichlet face, and u on any
/// other. With the upwind flux H, the cell adds
///   (k G u, G v) - (a u, grad v) + (b . G u + c u - f, v) + <H + sigma [u], v>_dK.
template <int dim>
class CellSystem
{
public:
  CellSystem(const Equation<dim> &equation_, const State<dim> &state, const double penalty_)
    : patch(equation_, state)
    , equation(equation_)
    , penalty(penalty_)
    , in_cell(state.fe_values(update_values | update_gradients | update_quadrature_points |
                              update_JxW_values))
  {
  }

  void assemble(const typename Patch<dim>::Cell &cell)
  {
    patch.reinit(cell);
    in_cell.reinit(cell);
    n = patch.own.size();
    data_column = patch.of_gradient.size();
    own_rows.reinit(n, patch.all.size());
    rhs.reinit(data_column);
    for (FullMatrix<double> &rows : gradient)
      rows.reinit(n, data_column + 1);

    for (const unsigned face : cell->face_indices())
      if (patch.is_boundary(face))
        add_boundary(face);
    for (const typename Patch<dim>::Neighbor &neighbor : patch.neighbors)
      add_interface(neighbor);
    add_volume();
  }

  Patch<dim> patch;
  /// The terms with G, and the right-hand side, on patch.of_gradient.
  FullMatrix<double> gradient_terms;
  Vector<double> rhs;
  /// The other terms: the rows patch.own, and the columns patch.all.
  FullMatrix<double> own_rows;
  /// Of the cell's basis functions.
  std::vector<double> integrals;

private:
  /// sigma, divided by the diffusivity.
  double penalty_of(const typename Patch<dim>::Cell &side, const unsigned face) const
  {
    double height = INFINITY;
    for (unsigned corner = 0; corner < GeometryInfo<dim>::vertices_per_face; ++corner)
    {
      const unsigned vertex = GeometryInfo<dim>::face_to_cell_vertices(face, corner);
      height =
          std::min(height, side->vertex(vertex).distance(side->vertex(vertex ^ 1U << face / 2)));
    }
    return penalty * std::pow(side->get_fe().degree + 1, 2) / height;
  }

  /// Adds <v, factor u> for the functions u of `trial`, whose columns start at `first`.
  void add_face_product(FullMatrix<double> &rows, const FEFaceValuesBase<dim> &test,
                        const FEFaceValuesBase<dim> &trial, const unsigned first, const unsigned q,
                        const double factor) const
  {
    if (factor == 0.)
      return;
    traces.resize(trial.dofs_per_cell);
    for (unsigned j = 0; j < traces.size(); ++j)
      traces[j] = factor * test.JxW(q) * trial.shape_value(j, q);
    for (unsigned i = 0; i < n; ++i)
      if (const double v = test.shape_value(i, q); std::abs(v) > 1e-14)
        for (unsigned j = 0; j < traces.size(); ++j)
          rows(i, first + j) += v * traces[j];
  }

  void add_interface(const typename Patch<dim>::Neighbor &neighbor)
  {
    const FEFaceValuesBase<dim> &own = patch.values_on(neighbor, 0);
    const FEFaceValuesBase<dim> &other = patch.values_on(neighbor, 1);
    const std::vector<Terms<dim>> inner = equation.terms(own);
    const std::vector<Terms<dim>> outer = equation.terms(other);
    const double size = std::max(penalty_of(patch.cell, neighbor.faces[0]),
                                 penalty_of(neighbor.cell, neighbor.faces[1]));
    for (const unsigned q : own.quadrature_point_indices())
    {
      const Tensor<1, dim> normal = own.normal_vector(q);
      const double k_inner = diffusivity_along(normal, inner[q]);
      const double k_outer = diffusivity_along(normal, outer[q]);
      const double sigma = k_inner * k_outer > 0. ? size * 2. / (1. / k_inner + 1. / k_outer) : 0.;
      add_face_product(own_rows, own, own, 0, q, sigma + std::max(inner[q].velocity * normal, 0.));
      add_face_product(own_rows, own, other, neighbor.first_column, q,
                       std::min(outer[q].velocity * normal, 0.) - sigma);
      for (unsigned i = 0; i < n; ++i)
        rhs[i] -=
            0.5 * ((inner[q].flux + outer[q].flux) * normal) * own.shape_value(i, q) * own.JxW(q);
      for (int d = 0; d < dim && neighbor.is_lifted; ++d)
      {
        add_face_product(gradient[d], own, own, 0, q, -normal[d]);
        add_face_product(gradient[d], own, other, neighbor.first_column, q, normal[d]);
      }
    }
  }

  void add_boundary(const unsigned face)
  {
    const FEFaceValues<dim> &own = patch.values_on(face);
    const std::vector<Terms<dim>> inner = equation.terms(own);
    const std::vector<residua::deal_ii::BoundaryTerms> conditions = equation.boundary_terms(own);
    for (const unsigned q : own.quadrature_point_indices())
    {
      const Tensor<1, dim> normal = own.normal_vector(q);
      const auto [is_dirichlet, value, factor] = conditions[q];
      const double sigma = penalty_of(patch.cell, face) * diffusivity_along(normal, inner[q]);
      const double speed = inner[q].velocity * normal;
      const double outflow =
          is_dirichlet ? (std::min(speed, 0.) - sigma) * value + inner[q].flux * normal : value;
      add_face_product(own_rows, own, own, 0, q,
                       is_dirichlet ? sigma + std::max(speed, 0.) : factor);
      for (unsigned i = 0; i < n; ++i)
        rhs[i] -= outflow * own.shape_value(i, q) * own.JxW(q);
      for (int d = 0; d < dim && is_dirichlet; ++d)
      {
        add_face_product(gradient[d], own, own, 0, q, -normal[d]);
        for (unsigned i = 0; i < n; ++i)
          gradient[d](i, data_column) += value * normal[d] * own.shape_value(i, q) * own.JxW(q);
      }
    }
  }

  /// The integrals of weight(q) test_i trial_j. Both are [point][function].
  template <typename Weight>
  FullMatrix<double> product(const FullMatrix<double> &test, FullMatrix<double> trial,
                             const Weight &weight) const
  {
    bool vanishes = true;
    for (unsigned q = 0; q < trial.m(); ++q)
    {
      const double factor = weight(q) * in_cell.get_present_fe_values().JxW(q);
      vanishes = vanishes && factor == 0.;
      for (unsigned j = 0; j < trial.n(); ++j)
        trial(q, j) *= factor;
    }
    FullMatrix<double> result(test.n(), trial.n());
    if (!vanishes)
      test.Tmmult(result, trial);
    return result;
  }

  void add_volume()
  {
    const FEValues<dim> &values = in_cell.get_present_fe_values();
    const std::vector<Terms<dim>> terms = equation.terms(values);
    const unsigned points = values.n_quadrature_points;
    FullMatrix<double> shapes(points, n);
    std::array<FullMatrix<double>, dim> slopes;
    slopes.fill(shapes);
    integrals.assign(n, 0.);
    for (unsigned q = 0; q < points; ++q)
      for (unsigned i = 0; i < n; ++i)
      {
        shapes(q, i) = values.shape_value(i, q);
        for (int d = 0; d < dim; ++d)
          slopes[d](q, i) = values.shape_grad(i, q)[d];
        integrals[i] += shapes(q, i) * values.JxW(q);
        rhs[i] += (terms[q].source * shapes(q, i) + terms[q].flux * values.shape_grad(i, q)) *
                  values.JxW(q);
      }

    const auto one = [](unsigned /*q*/) { return 1.; };
    FullMatrix<double> inverse_mass = product(shapes, shapes, one);
    inverse_mass.gauss_jordan();
    own_rows.add(product(shapes, shapes, [&](const unsigned q) { return terms[q].reaction; }), 1.);
    for (int d = 0; d < dim; ++d)
    {
      own_rows.add(
          product(slopes[d], shapes, [&](const unsigned q) { return terms[q].velocity[d]; }), -1.);
      gradient[d].add(product(shapes, slopes[d], one), 1.);
      inverse_mass.mmult(gradient[d], FullMatrix<double>(gradient[d]));
    }

    FullMatrix<double> all(data_column + 1, data_column + 1);
    FullMatrix<double> rows(n, data_column + 1);
    for (int d = 0; d < dim; ++d)
    {
      rows = 0.;
      for (int e = 0; e < dim; ++e)
        product(shapes, shapes, [&](const unsigned q) { return terms[q].diffusivity[d][e]; })
            .mmult(rows, gradient[e], true);
      gradient[d].Tmmult(all, rows, true);
      product(shapes, shapes, [&](const unsigned q) { return terms[q].drift[d]; })
          .mmult(rows, gradient[d]);
      all.add(rows, 1.);
    }
    gradient_terms.reinit(data_column, data_column);
    gradient_terms.fill(all);
    for (unsigned i = 0; i < data_column; ++i)
      rhs[i] -= all(i, data_column);
  }

  const Equation<dim> &equation;
  double penalty;
  hp::FEValues<dim> in_cell;

  unsigned n = 0;
  /// The last of G, for the Dirichlet data.
  unsigned data_column = 0;
  /// G in each direction; at first, the mass matrix times that.
  std::array<FullMatrix<double>, dim> gradient;
  mutable std::vector<double> traces;
};
} // namespace ldg
