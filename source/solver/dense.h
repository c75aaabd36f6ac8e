#pragma once

#include <vector>

namespace residua
{
/// In place; false if the matrix is singular.
bool invert(unsigned size, double *matrix);

/// A small matrix, by rows.
using DenseMatrix = std::vector<std::vector<double>>;

DenseMatrix zero_matrix(std::size_t rows, std::size_t columns);

/// Empty if there is none.
DenseMatrix inverse(const DenseMatrix &matrix);

std::vector<double> operator*(const DenseMatrix &matrix, const std::vector<double> &vector);

/// For a column-major matrix of that many columns.
std::vector<double> transposed(const std::vector<double> &matrix, std::size_t columns);

/// The x that makes |A x - b| least, for a column-major A; empty if its columns are dependent to
/// round-off.
std::vector<double> least_squares(std::vector<double> matrix, std::vector<double> rhs);
} // namespace residua
