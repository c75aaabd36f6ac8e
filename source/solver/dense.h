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
} // namespace residua
