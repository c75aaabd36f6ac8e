#include "solver/sparse_matrix.h"

#include "base/shared_failure.h"

#include <Amesos_Klu.h>
#include <Amesos_config.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#ifdef HAVE_AMESOS_MUMPS
#include <Amesos_Mumps.h>
#endif

#include <limits>

namespace residua
{
namespace
{
void check_size(const std::size_t entries)
{
  if (entries > std::numeric_limits<int>::max())
    throw SharedFailure("the matrix is too large to be assembled. Use Solver/Linear = auto and "
                        "a discontinuous Method.");
  Epetra_Object::SetTracebackMode(0);
}

std::unique_ptr<Amesos_BaseSolver> make_solver(const Epetra_LinearProblem &problem,
                                               [[maybe_unused]] const Factoriser factoriser)
{
#ifdef HAVE_AMESOS_MUMPS
  if (factoriser == Factoriser::frontal)
  {
    auto mumps = std::make_unique<Amesos_Mumps>(problem);
    mumps->SetICNTL(14, 300); // The per cent of extra room for pivoting.
    return mumps;
  }
#endif
  return std::make_unique<Amesos_Klu>(problem);
}

class Factorisation : public SparseInverse
{
public:
  Factorisation(SparseMatrix matrix_, const Factoriser factoriser)
    : matrix(std::move(matrix_))
    , solution(matrix->RowMap())
    , right_side(matrix->RowMap())
    , problem(matrix.get(), &solution, &right_side)
    , solver(make_solver(problem, factoriser))
  {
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
      throw SharedFailure("the direct solver failed: the matrix is singular, or too large for "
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
  check_size(space.ranks().count(entries));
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

SparseMatrix sum_of_rows(const Communicator &ranks, std::vector<int> lengths,
                         const std::size_t entries,
                         const std::function<void(const AddToRow &)> &fill)
{
  check_size(ranks.count(entries));
  const Epetra_Map rows(-1, static_cast<int>(lengths.size()), 0, Epetra_MpiComm(ranks.handle()));
  lengths.push_back(0);
  auto matrix = std::make_shared<Epetra_FECrsMatrix>(Copy, rows, lengths.data());
  fill(
      [&](const int row, const std::vector<int> &columns, const std::vector<double> &values)
      {
        matrix->InsertGlobalValues(row, static_cast<int>(columns.size()), values.data(),
                                   columns.data());
      });
  matrix->GlobalAssemble();
  return matrix;
}

SparseMatrix to_sparse(const Communicator &ranks, const int size,
                       const std::vector<SparseEntry> &entries)
{
  check_size(ranks.count(entries.size()));
  const Epetra_Map rows(-1, size, 0, Epetra_MpiComm(ranks.handle()));
  const int first = rows.MinMyGID();
  std::vector<int> lengths(size + 1);
  for (const SparseEntry &entry : entries)
    ++lengths[entry.row - first];
  auto matrix = std::make_shared<Epetra_CrsMatrix>(Copy, rows, lengths.data(), true);
  for (const SparseEntry &entry : entries)
    matrix->InsertGlobalValues(entry.row, 1, &entry.value, &entry.column);
  matrix->FillComplete();
  return matrix;
}

void multiply(const Epetra_CrsMatrix &matrix, const Vector &x, Vector &product)
{
  product.resize(x.size());
  // Epetra has no view of constant entries.
  const Epetra_Vector in(View, matrix.RowMap(), const_cast<double *>(x.data()));
  Epetra_Vector out(View, matrix.RowMap(), product.data());
  matrix.Multiply(false, in, out);
}

Vector diagonal_of(const Epetra_CrsMatrix &matrix)
{
  Epetra_Vector diagonal(matrix.RowMap());
  matrix.ExtractDiagonalCopy(diagonal);
  return {diagonal.Values(), diagonal.Values() + diagonal.MyLength()};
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
