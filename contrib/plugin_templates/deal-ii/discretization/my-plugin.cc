#include <residua/deal_ii.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

using namespace dealii;
using residua::deal_ii::Equation;
using residua::deal_ii::State;

/// Continuous hp elements as in deal.II's step-27, with Nitsche's method on Dirichlet boundaries.
/// The plugin `ldg` shows terms on interior faces.
template <int dim>
class MyPlugin : public residua::deal_ii::Discretization<dim>
{
public:
  unsigned solve(const Equation<dim> &equation, const State<dim> &state,
                 TrilinosWrappers::MPI::Vector &solution) const override
  {
    const DoFHandler<dim> &given = state.dof_handler();
    if (!state.triangulation().get_periodic_face_map().empty() || equation.leaves_constant_free())
      throw residua::InputError("my-plugin needs a mesh without periodic boundaries, and a "
                                "boundary that holds the solution.");
    hp::FECollection<dim> elements;
    for (unsigned index = 0; index < given.get_fe_collection().size(); ++index)
      elements.push_back(FE_Q<dim>(given.get_fe(index).degree));
    DoFHandler<dim> dofs(state.triangulation());
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(in(given, cell)->active_fe_index());
    dofs.distribute_dofs(elements);

    const IndexSet &owned = dofs.locally_owned_dofs();
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
    AffineConstraints<double> constraints(relevant);
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();
    TrilinosWrappers::SparsityPattern pattern(owned, state.communicator());
    DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
    pattern.compress();
    TrilinosWrappers::SparseMatrix matrix(pattern);
    TrilinosWrappers::MPI::Vector rhs(owned, state.communicator());

    const UpdateFlags flags =
        update_values | update_gradients | update_quadrature_points | update_JxW_values;
    hp::FEValues<dim> in_cell(state.mappings(), elements, state.quadratures(), flags);
    hp::FEFaceValues<dim> on_face(state.mappings(), elements, state.face_quadratures(),
                                  flags | update_normal_vectors);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        Local local(cell->get_fe().n_dofs_per_cell());
        in_cell.reinit(cell);
        local.add_volume(equation, in_cell.get_present_fe_values());
        for (const unsigned face : cell->face_indices())
          if (cell->at_boundary(face))
          {
            on_face.reinit(cell, face);
            local.add_boundary(equation, on_face.get_present_fe_values());
          }
        std::vector<types::global_dof_index> indices(local.rhs.size());
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(local.matrix, local.rhs, indices, matrix, rhs);
      }
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);

    TrilinosWrappers::MPI::Vector continuous(owned, state.communicator());
    SolverControl control;
    TrilinosWrappers::SolverDirect(control).solve(matrix, continuous, rhs);
    constraints.distribute(continuous);
    TrilinosWrappers::MPI::Vector ghosted(owned, relevant, state.communicator());
    ghosted = continuous;

    // Residua's unknowns are the values in the Gauss points.
    hp::FEValues<dim> in_nodes(state.mappings(), elements, state.quadratures(0), update_values);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        in_nodes.reinit(cell);
        std::vector<double> values(cell->get_fe().n_dofs_per_cell());
        in_nodes.get_present_fe_values().get_function_values(ghosted, values);
        in(given, cell)->set_dof_values(Vector<double>(values.begin(), values.end()), solution);
      }
    solution.compress(VectorOperation::insert);
    return 1;
  }

private:
  using Cell = typename DoFHandler<dim>::active_cell_iterator;

  static Cell in(const DoFHandler<dim> &dofs, const Cell &cell)
  {
    return {&dofs.get_triangulation(), cell->level(), cell->index(), &dofs};
  }

  struct Local
  {
    explicit Local(const unsigned size)
      : matrix(size, size)
      , rhs(size)
    {
    }

    void add_volume(const Equation<dim> &equation, const FEValues<dim> &values)
    {
      const auto terms = equation.terms(values);
      for (const unsigned q : values.quadrature_point_indices())
        for (const unsigned j : values.dof_indices())
        {
          const auto &at = terms[q];
          const double u = values.shape_value(j, q);
          const Tensor<1, dim> &grad_u = values.shape_grad(j, q);
          const Tensor<1, dim> flux = at.diffusivity * grad_u - at.velocity * u;
          const double sink = at.drift * grad_u + at.reaction * u;
          for (const unsigned i : values.dof_indices())
            matrix(i, j) +=
                (flux * values.shape_grad(i, q) + sink * values.shape_value(i, q)) * values.JxW(q);
          rhs[j] += (at.source * u + at.flux * grad_u) * values.JxW(q);
        }
    }

    void add_boundary(const Equation<dim> &equation, const FEFaceValues<dim> &values)
    {
      const auto terms = equation.terms(values);
      const auto conditions = equation.boundary_terms(values);
      const double penalty = 4. * std::pow(values.get_fe().degree + 1, 2) /
                             values.get_cell()->minimum_vertex_distance();
      for (const unsigned q : values.quadrature_point_indices())
      {
        const auto &[is_dirichlet, value, factor] = conditions[q];
        const Tensor<1, dim> normal = values.normal_vector(q);
        const Tensor<1, dim> conormal = is_dirichlet ? normal * terms[q].diffusivity : 0. * normal;
        const double speed = terms[q].velocity * normal;
        const double sigma = penalty * (conormal * normal);
        // The flux outwards is slope u + constant - conormal . grad u.
        const double slope = is_dirichlet ? sigma + std::max(speed, 0.) : factor;
        const double constant =
            is_dirichlet ? (std::min(speed, 0.) - sigma) * value + terms[q].flux * normal : value;
        for (const unsigned i : values.dof_indices())
        {
          const double v = values.shape_value(i, q) * values.JxW(q);
          const double flux_of_v = conormal * values.shape_grad(i, q) * values.JxW(q);
          for (const unsigned j : values.dof_indices())
            matrix(i, j) += (slope * v - flux_of_v) * values.shape_value(j, q) -
                            conormal * values.shape_grad(j, q) * v;
          rhs[i] -= constant * v + value * flux_of_v;
        }
      }
    }

    FullMatrix<double> matrix;
    Vector<double> rhs;
  };
};

RESIDUA_DEAL_II_PLUGIN(MyPlugin, "my-plugin", "Continuous hp elements, assembled by deal.II.")
