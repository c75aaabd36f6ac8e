#include "solver/sparse_matrix.h"
#include "base/shared_failure.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace residua
{
namespace
{
/// Each unknown is coupled to its neighbours in a ring, and so to those of other ranks. The rows
/// from `regular` on are zero. Of three ranks, the last has none.
SparseMatrix ring(const int regular)
{
  const Epetra_MpiComm ranks(MPI_COMM_WORLD);
  const Epetra_Map rows(-1, ranks.MyPID() < 2 ? 600 : 0, 0, ranks);
  const int size = rows.NumGlobalElements();
  auto matrix = std::make_shared<Epetra_CrsMatrix>(Copy, rows, 3);
  for (int i = 0; i < rows.NumMyElements(); ++i)
  {
    const int row = rows.GID(i);
    const std::array columns = {(row + size - 1) % size, row, (row + 1) % size};
    const auto values = row < regular ? std::array{-3., 4., 0.5} : std::array{0., 0., 0.};
    matrix->InsertGlobalValues(row, 3, values.data(), columns.data());
  }
  matrix->FillComplete();
  return matrix;
}

TEST(Factorisation, SolvesOnAllRanks)
{
  const SparseMatrix matrix = ring(1200);
  Vector expected(matrix->NumMyRows());
  for (int i = 0; i < matrix->NumMyRows(); ++i)
    expected[i] = std::sin(matrix->GRID(i));
  Vector rhs;
  multiply(*matrix, expected, rhs);
  for (const Factoriser factoriser : {Factoriser::serial, Factoriser::frontal})
  {
    Vector x;
    factorise(matrix, factoriser)->apply(rhs, x);
    ASSERT_EQ(x.size(), expected.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      EXPECT_NEAR(x[i], expected[i], 1e-12);
  }
}

TEST(Factorisation, ASingularMatrixFailsOnAllRanks)
{
  for (const Factoriser factoriser : {Factoriser::serial, Factoriser::frontal})
    EXPECT_THROW(factorise(ring(599), factoriser), SharedFailure);
}
} // namespace
} // namespace residua
