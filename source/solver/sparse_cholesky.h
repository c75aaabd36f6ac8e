#pragma once

#include "solver/sparse_matrix.h"

namespace residua
{
/// The inverse of a symmetric, positive definite matrix with little fill, given as for to_sparse().
/// Each rank eliminates the rows that have no entries in another's columns, so only the Schur
/// complement on the rest is shared. Throws SharedFailure.
std::unique_ptr<SparseInverse> sparse_cholesky(const Communicator &ranks, int size,
                                               std::vector<SparseEntry> entries);
} // namespace residua
