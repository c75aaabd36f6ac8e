#include "solver/sparse_matrix.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_MpiComm.h>
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

namespace residua
{
namespace
{
template <typename Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, HYPRE_Int (*)(Handle)>;

template <typename Object, typename Handle>
Object object_of(HYPRE_Int (*const get)(Handle, void **), const Owner<Handle> &owner)
{
  Object object = nullptr;
  get(owner.get(), reinterpret_cast<void **>(&object));
  return object;
}

class BoomerAmg : public SparseInverse
{
public:
  BoomerAmg(const Epetra_CrsMatrix &source, const int components)
    : ranks(dynamic_cast<const Epetra_MpiComm &>(source.Comm()).Comm())
    , first(static_cast<int>(ranks.count_before(source.NumMyRows())))
    , rows(source.NumMyRows())
    , matrix(copy_of(source))
    , right_side(new_vector())
    , solution(new_vector())
    , cycle(new_cycle(components))
  {
    run(HYPRE_BoomerAMGSetup);
  }

  void apply(const Vector &rhs, Vector &x) override
  {
    x.assign(rows, 0.);
    HYPRE_IJVectorSetValues(right_side.get(), rows, nullptr, rhs.data());
    HYPRE_IJVectorSetValues(solution.get(), rows, nullptr, x.data());
    run(HYPRE_BoomerAMGSolve);
    HYPRE_IJVectorGetValues(solution.get(), rows, nullptr, x.data());
  }

private:
  Owner<HYPRE_IJMatrix> copy_of(const Epetra_CrsMatrix &source) const
  {
    HYPRE_Init();
    HYPRE_IJMatrix copy = nullptr;
    HYPRE_IJMatrixCreate(ranks.handle(), first, first + rows - 1, first, first + rows - 1, &copy);
    HYPRE_IJMatrixSetObjectType(copy, HYPRE_PARCSR);
    std::vector<int> lengths(rows);
    for (int row = 0; row < rows; ++row)
      lengths[row] = source.NumMyEntries(row);
    HYPRE_IJMatrixSetRowSizes(copy, lengths.data());
    HYPRE_IJMatrixInitialize(copy);
    std::vector<int> columns(source.MaxNumEntries());
    std::vector<double> values(columns.size());
    for (int row = first; row < first + rows; ++row)
    {
      int length = 0;
      source.ExtractGlobalRowCopy(row, static_cast<int>(columns.size()), length, values.data(),
                                  columns.data());
      HYPRE_IJMatrixSetValues(copy, 1, &length, &row, columns.data(), values.data());
    }
    HYPRE_IJMatrixAssemble(copy);
    return {copy, HYPRE_IJMatrixDestroy};
  }

  Owner<HYPRE_IJVector> new_vector() const
  {
    HYPRE_IJVector vector = nullptr;
    HYPRE_IJVectorCreate(ranks.handle(), first, first + rows - 1, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorAssemble(vector);
    return {vector, HYPRE_IJVectorDestroy};
  }

  static Owner<HYPRE_Solver> new_cycle(const int components)
  {
    HYPRE_Solver solver = nullptr;
    HYPRE_BoomerAMGCreate(&solver);
    HYPRE_BoomerAMGSetMaxIter(solver, 1);
    HYPRE_BoomerAMGSetTol(solver, 0.);
    HYPRE_BoomerAMGSetNumFunctions(solver, components);
    // On thin cells, a multilinear function ties diagonal neighbors a quarter as tightly as those
    // across the cells, though they are no nearer.
    HYPRE_BoomerAMGSetStrongThreshold(solver, 0.4);
    HYPRE_BoomerAMGSetMaxRowSum(solver, 1.);
    constexpr int symmetric_gauss_seidel = 8;
    HYPRE_BoomerAMGSetRelaxType(solver, symmetric_gauss_seidel);
    return {solver, HYPRE_BoomerAMGDestroy};
  }

  void run(HYPRE_Int (*const step)(HYPRE_Solver, HYPRE_ParCSRMatrix, HYPRE_ParVector,
                                   HYPRE_ParVector))
  {
    step(cycle.get(), object_of<HYPRE_ParCSRMatrix>(HYPRE_IJMatrixGetObject, matrix),
         object_of<HYPRE_ParVector>(HYPRE_IJVectorGetObject, right_side),
         object_of<HYPRE_ParVector>(HYPRE_IJVectorGetObject, solution));
  }

  Communicator ranks;
  int first;
  int rows;
  Owner<HYPRE_IJMatrix> matrix;
  Owner<HYPRE_IJVector> right_side;
  Owner<HYPRE_IJVector> solution;
  Owner<HYPRE_Solver> cycle;
};
} // namespace

std::unique_ptr<SparseInverse> classical_multigrid(const Epetra_CrsMatrix &matrix,
                                                   const int components)
{
  return std::make_unique<BoomerAmg>(matrix, components);
}
} // namespace residua
