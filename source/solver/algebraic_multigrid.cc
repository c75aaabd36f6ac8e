#include "solver/sparse_matrix.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

namespace residua
{
namespace
{
Teuchos::ParameterList settings(const int components, const AlgebraicLevels levels)
{
  Teuchos::ParameterList list;
  ML_Epetra::SetDefaults("SA", list);
  list.set("ML output", 0);
  list.set("PDE equations", components);
  list.set("aggregation: type", "Uncoupled");
  list.set("coarse: type", "Amesos-KLU");
  if (levels == AlgebraicLevels::two)
  {
    list.set("max levels", 2);
    list.set("coarse: max size", 1);
    list.set("smoother: type", "Chebyshev");
    list.set("smoother: sweeps", 3);
  }
  else
  {
    // Keeps aggregates from crossing jumps of the diffusivity.
    list.set("aggregation: threshold", 0.01);
    list.set("coarse: max size", 300);
    list.set("smoother: type", "symmetric Gauss-Seidel");
    list.set("smoother: sweeps", 2);
  }
  return list;
}

class SmoothedAggregation : public SparseInverse
{
public:
  SmoothedAggregation(SparseMatrix matrix_, const Teuchos::ParameterList &list)
    : matrix(std::move(matrix_))
    , cycle(*matrix, list)
    , right_side(matrix->RowMap())
    , solution(matrix->RowMap())
  {
  }

  void apply(const Vector &rhs, Vector &x) override
  {
    std::copy(rhs.begin(), rhs.end(), right_side.Values());
    cycle.ApplyInverse(right_side, solution);
    x.assign(solution.Values(), solution.Values() + solution.MyLength());
  }

private:
  SparseMatrix matrix;
  ML_Epetra::MultiLevelPreconditioner cycle;
  Epetra_Vector right_side;
  Epetra_Vector solution;
};
} // namespace

std::unique_ptr<SparseInverse> algebraic_multigrid(SparseMatrix matrix, const int components,
                                                   const AlgebraicLevels levels)
{
  return std::make_unique<SmoothedAggregation>(std::move(matrix), settings(components, levels));
}
} // namespace residua
