#pragma once

#include <residua/deal_ii/equation.h>

namespace ldg
{
using namespace dealii;
using residua::deal_ii::Equation;
using residua::deal_ii::State;
using residua::deal_ii::Terms;

template <int dim>
double diffusivity_along(const Tensor<1, dim> &normal, const Terms<dim> &terms)
{
  return normal * terms.diffusivity * normal;
}

/// A cell and its neighbors across faces, whether those are finer, coarser or periodic.
template <int dim>
class Patch
{
public:
  using Cell = typename DoFHandler<dim>::active_cell_iterator;

  /// Pairs are for side 0, the cell's, and side 1, the neighbor's.
  struct Neighbor
  {
    Cell cell;
    std::array<unsigned, 2> faces;
    std::array<std::optional<unsigned>, 2> subfaces;
    /// Whether the cell's gradient takes the jump between them; else the neighbor's does.
    bool is_lifted = false;
    unsigned first_column = 0;
  };

  Patch(const Equation<dim> &equation_, const State<dim> &state)
    : equation(equation_)
    , whole{{face_values<hp::FEFaceValues<dim>>(state), face_values<hp::FEFaceValues<dim>>(state)}}
    , part(face_values<hp::FESubfaceValues<dim>>(state))
  {
  }

  void reinit(const Cell &centre)
  {
    cell = centre;
    neighbors.clear();
    for (const unsigned face : cell->face_indices())
      if (!is_boundary(face))
        add_neighbors_at(face);
    for (Neighbor &neighbor : neighbors)
      neighbor.is_lifted = lifts(neighbor);
    std::stable_partition(neighbors.begin(), neighbors.end(),
                          [](const Neighbor &neighbor) { return neighbor.is_lifted; });

    own.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(own);
    all = of_gradient = own;
    for (Neighbor &neighbor : neighbors)
    {
      neighbor.first_column = all.size();
      std::vector<types::global_dof_index> others(neighbor.cell->get_fe().n_dofs_per_cell());
      neighbor.cell->get_dof_indices(others);
      all.insert(all.end(), others.begin(), others.end());
      if (neighbor.is_lifted)
        of_gradient = all;
    }
  }

  bool is_boundary(const unsigned face) const
  {
    return cell->at_boundary(face) && !cell->has_periodic_neighbor(face);
  }

  const FEFaceValues<dim> &values_on(const unsigned face)
  {
    whole[0].reinit(cell, face);
    return whole[0].get_present_fe_values();
  }

  /// Both sides take the rule of the higher degree.
  const FEFaceValuesBase<dim> &values_on(const Neighbor &neighbor, const unsigned side)
  {
    const Cell &owner = side == 0 ? cell : neighbor.cell;
    const unsigned rule = std::max(cell->active_fe_index(), neighbor.cell->active_fe_index());
    if (const std::optional<unsigned> subface = neighbor.subfaces[side])
    {
      part.reinit(owner, neighbor.faces[side], *subface, rule);
      return part.get_present_fe_values();
    }
    whole[side].reinit(owner, neighbor.faces[side], rule);
    return whole[side].get_present_fe_values();
  }

  Cell cell;
  std::vector<Neighbor> neighbors;
  /// The cell's unknowns; then with those of the lifted neighbors; then with the others' too.
  std::vector<types::global_dof_index> own;
  std::vector<types::global_dof_index> of_gradient;
  std::vector<types::global_dof_index> all;

private:
  template <typename Values>
  static Values face_values(const State<dim> &state)
  {
    return {state.mappings(), state.dof_handler().get_fe_collection(), state.face_quadratures(),
            update_values | update_quadrature_points | update_normal_vectors | update_JxW_values};
  }

  void add_neighbors_at(const unsigned face)
  {
    [[maybe_unused]] const bool is_seam = cell->at_boundary(face);
    auto other = cell->neighbor_or_periodic_neighbor(face);
    if constexpr (dim == 1)
    {
      while (other->has_children())
        other = other->child(1 - face);
      neighbors.push_back({other, {face, 1 - face}, {}});
    }
    else if (other->level() < cell->level())
    {
      const auto [its_face, subface] =
          is_seam ? cell->periodic_neighbor_of_coarser_periodic_neighbor(face)
                  : cell->neighbor_of_coarser_neighbor(face);
      neighbors.push_back({other, {face, its_face}, {std::nullopt, subface}});
    }
    else
    {
      const unsigned its_face =
          is_seam ? cell->periodic_neighbor_face_no(face) : cell->neighbor_face_no(face);
      if (other->is_active())
        return neighbors.push_back({other, {face, its_face}, {}});
      for (unsigned subface = 0; subface < GeometryInfo<dim>::max_children_per_face; ++subface)
        neighbors.push_back({is_seam ? cell->periodic_neighbor_child_on_subface(face, subface)
                                     : cell->neighbor_child_on_subface(face, subface),
                             {face, its_face},
                             {subface, std::nullopt}});
    }
  }

  /// The side that conducts far less lifts the jump, which suits a penalty with the harmonic mean.
  /// Otherwise a fixed direction decides: the alternating fluxes. Both sides must agree, so the
  /// ratio and the direction are ones that no case is likely to meet to round-off.
  bool lifts(const Neighbor &neighbor)
  {
    std::array<double, 2> sums = {};
    double tilt = 0.;
    for (const unsigned side : {0, 1})
    {
      const FEFaceValuesBase<dim> &values = values_on(neighbor, side);
      const std::vector<Terms<dim>> terms = equation.terms(values);
      for (const unsigned q : values.quadrature_point_indices())
      {
        sums[side] += diffusivity_along(values.normal_vector(q), terms[q]);
        for (int d = 0; side == 0 && d < dim; ++d)
          tilt += values.normal_vector(q)[d] * std::pow(M_1_PI, d);
      }
    }
    const bool has_contrast = sums[0] > M_PI * sums[1] || sums[1] > M_PI * sums[0];
    return has_contrast ? sums[0] < sums[1] : tilt > 0.;
  }

  const Equation<dim> &equation;
  std::array<hp::FEFaceValues<dim>, 2> whole;
  hp::FESubfaceValues<dim> part;
};
} // namespace ldg
