#include "solver/sparse_matrix.h"

#include <residua/errors.h>

#include <Amesos_Klu.h>
#include <Amesos_Mumps.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <limits>

namespace residua
{
namespace
{
class Factorisation : public SparseInverse
{
public:
  Factorisation(SparseMatrix matrix_, const Factoriser factoriser)
    : matrix(std::move(matrix_))
    , solution(matrix->RowMap())
    , right_side(matrix->RowMap())
    , problem(matrix.get(), &solution, &right_side)
  {
    if (factoriser == Factoriser::serial)
      solver = std::make_unique<Amesos_Klu>(problem);
    else
    {
      auto mumps = std::make_unique<Amesos_Mumps>(problem);
      mumps->SetICNTL(14, 300); // The per cent of extra room for pivoting.
      solver = std::move(mumps);
    }
    check(solver->SymbolicFactorization());
    check(solver->NumericFactorization());
  }

  void apply(const Vector &rhs, Vector &x) override
  {
    std::copy(rhs.begin(), rhs.end(), right_side.Values());
    check(solver->Solve());
    x.assign(solution.Values(), solution.Values() + solution.MyLength());
  }

private:
  void check(const int status) const
  {
    int failed = status != 0 ? 1 : 0;
    int any_failed = 0;
    matrix->Comm().MaxAll(&failed, &any_failed, 1);
    if (any_failed != 0)
      throw ComputationError("the direct solver failed: the matrix is singular, or too large for "
                             "the memory. Check that the diffusivity is positive and that the "
                             "boundary conditions determine the solution. A closed system, whose "
                             "steady state depends on its start, needs a Time/Scheme.");
  }

  SparseMatrix matrix;
  Epetra_Vector solution;
  Epetra_Vector right_side;
  Epetra_LinearProblem problem;
  std::unique_ptr<Amesos_BaseSolver> solver;
};
} // namespace

SparseMatrix to_sparse(const BlockMatrix &blocks)
{
  const Space &space = blocks.space();
  std::vector<int> lengths;
  std::size_t entries = 0;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    std::size_t length = 0;
    for (const BlockMatrix::Block &block : blocks.row(cell))
      length += blocks.size(block.column);
    lengths.insert(lengths.end(), blocks.size(cell), static_cast<int>(length));
    entries += length * blocks.size(cell);
  }
  if (space.ranks().count(entries) > std::numeric_limits<int>::max())
    throw ComputationError("the matrix is too large to be assembled. Use Solver/Linear = auto.");

  Epetra_Object::SetTracebackMode(0);
  const Epetra_Map rows(static_cast<int>(space.global_size()), static_cast<int>(space.size()), 0,
                        Epetra_MpiComm(space.ranks().handle()));
  lengths.push_back(0); // A rank without cells needs an array too.
  auto matrix = std::make_shared<Epetra_CrsMatrix>(Copy, rows, lengths.data(), true);

  const std::vector<std::size_t> offsets = space.global_offsets();
  std::vector<int> columns;
  std::vector<double> values;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (unsigned i = 0, height = blocks.size(cell); i < height; ++i)
    {
      columns.clear();
      values.clear();
      for (const BlockMatrix::Block &block : blocks.row(cell))
        for (std::size_t j = 0, width = blocks.size(block.column); j < width; ++j)
          if (const double value = blocks.entries(block)[j * height + i];
              value != 0. || (block.column == cell && j == i))
          {
            columns.push_back(static_cast<int>(offsets[block.column] + j));
            values.push_back(value);
          }
      matrix->InsertGlobalValues(static_cast<int>(offsets[cell] + i),
                                 static_cast<int>(columns.size()), values.data(), columns.data());
    }
  matrix->FillComplete();
  return matrix;
}

void pin_constant(Epetra_CrsMatrix &matrix)
{
  Epetra_Vector diagonal(matrix.RowMap());
  matrix.ExtractDiagonalCopy(diagonal);
  if (const int row = matrix.LRID(0); row >= 0)
    diagonal[row] += diagonal[row] != 0. ? diagonal[row] : 1.;
  matrix.ReplaceDiagonalValues(diagonal);
}

std::unique_ptr<SparseInverse> factorise(SparseMatrix matrix, const Factoriser factoriser)
{
  return std::make_unique<Factorisation>(std::move(matrix), factoriser);
}
} // namespace residua
