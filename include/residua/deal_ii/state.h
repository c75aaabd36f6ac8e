#pragma once

#include <residua/deal_ii/functions.h>
#include <residua/indicator.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/lac/vector.h>

namespace residua
{
struct DiscreteState;
}

namespace residua::deal_ii
{
using Vector = dealii::TrilinosWrappers::MPI::Vector;

/// The present mesh and solution in deal.II's classes. The mesh is copied when a plugin first asks,
/// and kept until it changes. A State is valid during the call that it was made in.
template <int dim>
class State
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// All ranks must call these. They throw InputError for native simplices.
  explicit State(const Solution &solution);
  explicit State(const AdaptiveMesh &mesh);
  explicit State(const DiscreteState &state);

  /// In 2D and 3D a parallel::distributed::Triangulation, with the run's own partition. Cells have
  /// their material ids, and a manifold if they are curved; faces have their boundary ids.
  const dealii::Triangulation<dim> &triangulation() const;

  /// Residua's own geometry, to round-off.
  const dealii::Mapping<dim> &mapping() const { return mappings()[0]; }
  const dealii::hp::MappingCollection<dim> &mappings() const;

  /// A cell of degree p has FE_DGQArbitraryNodes in p + 1 Gauss points; an FESystem of those for
  /// several components. That holds for a continuous solution too.
  const dealii::DoFHandler<dim> &dof_handler() const;

  /// With the ghost cells' entries.
  const Vector &solution() const;

  /// The equation's own: for a flow, those that are conserved.
  const std::vector<std::string> &components() const;

  /// The size of each, by which to divide so that units do not matter.
  const std::vector<double> &reference_values() const;

  double time() const;
  MPI_Comm communicator() const;

  /// Gauss rules of degree + 1 + `extra_points` points, for each active FE index.
  dealii::hp::QCollection<dim> quadratures(unsigned extra_points = 1) const;
  dealii::hp::QCollection<dim - 1> face_quadratures(unsigned extra_points = 1) const;

  /// With the mapping, the elements and those rules.
  dealii::hp::FEValues<dim> fe_values(dealii::UpdateFlags flags, unsigned extra_points = 1) const;

  /// `Equation/Exact solution`, in components(); empty if the case has none. If that tells
  /// materials apart, name a cell of the material.
  std::optional<FormulaFunction<dim>> exact_solution(const std::optional<Cell> &cell = {}) const;

  /// By name or id. They throw InputError if there is none. A face in several groups has the lowest
  /// id, so a group that loses faces in that way needs is_on().
  dealii::types::material_id material_id(const std::string &name) const;
  dealii::types::boundary_id boundary_id(const std::string &name) const;
  bool is_on(const std::string &boundary, const Cell &cell, unsigned face) const;

  /// Periodic faces have periodic neighbors if their corners match in order, as those of a box do.
  /// Otherwise all of them are a boundary, with this id.
  static constexpr dealii::types::boundary_id periodic_id = 4'000'000'000U;

  /// From a value for each active cell to one for each of AdaptiveMesh's.
  std::vector<double> in_residua_order(const dealii::Vector<float> &values) const;

  /// For the core.
  struct Parts;
  const Parts &parts() const { return *content; }

private:
  std::shared_ptr<const Parts> content;
};
} // namespace residua::deal_ii
