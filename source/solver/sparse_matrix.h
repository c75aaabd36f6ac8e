#pragma once

#include "solver/block_matrix.h"

#include <memory>

class Epetra_CrsMatrix;

namespace residua
{
/// A distributed sparse matrix of Trilinos.
using SparseMatrix = std::shared_ptr<Epetra_CrsMatrix>;

SparseMatrix to_sparse(const BlockMatrix &blocks);

/// Adds entries to the row of that number among all ranks'. It may be another rank's.
using AddToRow = std::function<void(int row, const std::vector<int> &columns,
                                    const std::vector<double> &values)>;

/// The sum of what each rank's `fill` adds. `lengths` guesses those of this rank's rows, and
/// `entries` is how many it adds in all.
SparseMatrix sum_of_rows(const Communicator &ranks, std::vector<int> lengths, std::size_t entries,
                         const std::function<void(const AddToRow &)> &fill);

struct SparseEntry
{
  int row = 0;
  int column = 0;
  double value = 0.;
};

/// This rank has that many rows, and gives only their entries. Those at one place add up.
SparseMatrix to_sparse(const Communicator &ranks, int size,
                       const std::vector<SparseEntry> &entries);

// On this rank's rows.
void multiply(const Epetra_CrsMatrix &matrix, const Vector &x, Vector &product);
Vector diagonal_of(const Epetra_CrsMatrix &matrix);

/// Doubles the first diagonal entry. If only the constants make the matrix singular, it then gives
/// one of the solutions for each right-hand side that has any.
void pin_constant(Epetra_CrsMatrix &matrix);

/// An exact or approximate inverse, on this rank's rows.
class SparseInverse
{
public:
  virtual ~SparseInverse() = default;
  virtual void apply(const Vector &rhs, Vector &x) = 0;
};

enum class Factoriser
{
  /// KLU, on one rank: quick to start, and best for little fill.
  serial,
  /// MUMPS, on all ranks; KLU if Trilinos lacks it.
  frontal
};

/// An LU factorisation by Amesos. Throws SharedFailure if that fails.
std::unique_ptr<SparseInverse> factorise(SparseMatrix matrix, Factoriser factoriser);

enum class AlgebraicLevels
{
  two,
  many
};

/// One V-cycle of ML's smoothed aggregation. The rows are [node][component].
std::unique_ptr<SparseInverse> algebraic_multigrid(SparseMatrix matrix, int components,
                                                   AlgebraicLevels levels);

/// One V-cycle of hypre's BoomerAMG. It takes longer to set up, but coarsens only along strong
/// couplings.
std::unique_ptr<SparseInverse> classical_multigrid(const Epetra_CrsMatrix &matrix, int components);
} // namespace residua
