#include "cell_system.h"

#include <residua/deal_ii/discretization.h>

#include <Amesos.h>
#include <Epetra_LinearProblem.h>
#include <Teuchos_ParameterList.hpp>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

using namespace dealii;

template <int dim>
class LocalDG : public residua::deal_ii::Discretization<dim>
{
public:
  void declare_parameters(ParameterHandler &handler)
  {
    handler.add_parameter("Penalty", penalty,
                          "The factor C of the penalty C k (p+1)^2 / h on jumps. The method is "
                          "stable for any.",
                          Patterns::Double(1e-6));
  }

  unsigned solve(const ldg::Equation<dim> &equation, const ldg::State<dim> &state,
                 TrilinosWrappers::MPI::Vector &solution) const override
  {
    const IndexSet &owned = state.dof_handler().locally_owned_dofs();
    ldg::CellSystem<dim> system(equation, state, penalty);
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(owned, couplings(state, system.patch), state.communicator());
    TrilinosWrappers::MPI::Vector rhs(owned, state.communicator());
    TrilinosWrappers::MPI::Vector integrals(rhs);
    for (const auto &cell : state.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
      {
        system.assemble(cell);
        const ldg::Patch<dim> &patch = system.patch;
        matrix.add(patch.of_gradient, system.gradient_terms);
        matrix.add(patch.own, patch.all, system.own_rows);
        rhs.add(patch.of_gradient, system.rhs);
        integrals.add(patch.own, system.integrals);
      }
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);
    integrals.compress(VectorOperation::add);

    if (equation.leaves_constant_free())
    {
      // Quadrature leaves the data a little out of balance. Then any one value may be held.
      rhs.add(-rhs.mean_value() / integrals.mean_value(), integrals);
      if (owned.is_element(0))
        matrix.add(0, 0, matrix.diag_element(0));
      matrix.compress(VectorOperation::add);
    }

    solve_directly(matrix, solution, rhs);
    return 1;
  }

private:
  /// deal.II's SolverDirect cannot give MUMPS the room that its pivoting needs.
  static void solve_directly(TrilinosWrappers::SparseMatrix &matrix,
                             TrilinosWrappers::MPI::Vector &solution,
                             TrilinosWrappers::MPI::Vector &rhs)
  {
    Epetra_LinearProblem problem(&const_cast<Epetra_CrsMatrix &>(matrix.trilinos_matrix()),
                                 &solution.trilinos_vector(), &rhs.trilinos_vector());
    constexpr unsigned few = 500;
    const bool is_frontal = solution.size() > few && Amesos().Query("Mumps");
    const std::unique_ptr<Amesos_BaseSolver> solver(
        Amesos().Create(is_frontal ? "Mumps" : "Klu", problem));
    Teuchos::ParameterList settings;
    settings.sublist("mumps").set("ICNTL(14)", 300);
    solver->SetParameters(settings);
    if (solver->SymbolicFactorization() != 0 || solver->NumericFactorization() != 0 ||
        solver->Solve() != 0)
      throw residua::ComputationError("ldg cannot factorise its matrix: that is singular, or too "
                                      "large for the memory. Try Discretization/Method = sipg.");
  }

  static DynamicSparsityPattern couplings(const ldg::State<dim> &state, ldg::Patch<dim> &patch)
  {
    const DoFHandler<dim> &dofs = state.dof_handler();
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
    DynamicSparsityPattern pattern(relevant);
    const auto couple = [&](const auto &rows, std::vector<types::global_dof_index> columns)
    {
      // Across a periodic seam, a cell can be its own neighbor.
      std::sort(columns.begin(), columns.end());
      columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      for (const types::global_dof_index row : rows)
        pattern.add_entries(row, columns.begin(), columns.end(), true);
    };
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        patch.reinit(cell);
        couple(patch.own, patch.all);
        couple(patch.of_gradient, patch.of_gradient);
      }
    SparsityTools::distribute_sparsity_pattern(pattern, dofs.locally_owned_dofs(),
                                               state.communicator(), relevant);
    return pattern;
  }

  double penalty = 2.;
};

RESIDUA_DEAL_II_PLUGIN(LocalDG, "ldg",
                       "The local DG method for steady, linear, scalar convection-diffusion.")
