#pragma once

#include <string>
#include <vector>

namespace residua
{
/// The numbers of a CSV file, without its titles, header, comments and empty rows and columns.
struct Sheet
{
  /// `chosen` are columns, by header or by number from 1. One alone goes with the first column, and
  /// none stands for all. Throws InputError with the line and the cause.
  Sheet(const std::string &content, std::string file, const std::vector<std::string> &chosen);

  double at(const std::size_t row, const std::size_t column) const
  {
    return numbers[row * width + column];
  }

  [[noreturn]] void fail(std::size_t row, const std::string &cause) const;

  std::string file;
  std::size_t width = 0;
  std::vector<double> numbers;
  /// Of each row.
  std::vector<unsigned> lines;
  /// Whether the first row has no number in its first column; that entry is 0.
  bool is_matrix = false;
};
} // namespace residua
