#pragma once

#include <residua/deal_ii/state.h>

#include <deal.II/fe/fe_values.h>

namespace residua::deal_ii
{
/// A linear equation at a point:
///   div(velocity u + flux - diffusivity grad u) + drift . grad u + reaction u = source.
template <int dim>
struct Terms
{
  dealii::Tensor<2, dim> diffusivity;
  dealii::Tensor<1, dim> velocity;
  dealii::Tensor<1, dim> flux;
  dealii::Tensor<1, dim> drift;
  double reaction = 0.;
  double source = 0.;
};

/// Its condition at a point of the boundary. Either u = value, or the whole flux outwards,
/// n . (velocity u + flux - diffusivity grad u), is value + factor u.
struct BoundaryTerms
{
  bool is_dirichlet = false;
  double value = 0.;
  double factor = 0.;
};

template <int dim>
class RoughData;

/// The case's equation, whichever plugin it comes from, with its source and boundary conditions.
///
/// Each function gives the terms in the quadrature points of the cell or face that `values` is on.
/// That needs update_quadrature_points, and on a face update_normal_vectors. In a system, they are
/// those of component `column` in equation `row`; flux, source and value are the row's.
///
/// Where a source or boundary data are too rough for a Gauss rule, the terms hold their projection,
/// which the rules of State::quadratures() integrate rightly.
template <int dim>
class Equation
{
public:
  /// For the core.
  Equation(const State<dim> &state, const RoughData<dim> &rough, bool leaves_constant_free);

  std::vector<Terms<dim>> terms(const dealii::FEValues<dim> &values, unsigned row = 0,
                                unsigned column = 0) const;

  /// The limits from within the cell.
  std::vector<Terms<dim>> terms(const dealii::FEFaceValuesBase<dim> &values, unsigned row = 0,
                                unsigned column = 0) const;

  std::vector<BoundaryTerms> boundary_terms(const dealii::FEFaceValues<dim> &values,
                                            unsigned row = 0, unsigned column = 0) const;

  /// As with Neumann conditions alone. Any solution then serves: Residua takes its mean away.
  bool leaves_constant_free() const { return is_floating; }

private:
  const State<dim> &state;
  const RoughData<dim> &rough;
  bool is_floating;
};
} // namespace residua::deal_ii
