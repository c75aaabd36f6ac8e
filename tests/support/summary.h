#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

std::string read_file(const std::filesystem::path &path);

/// The columns of a CSV file, as text.
std::map<std::string, std::vector<std::string>> read_columns(const std::filesystem::path &path);

/// What a run wrote into its output folder.
class Summary
{
public:
  explicit Summary(const std::filesystem::path &folder);

  /// A number of summary.json, by a pointer such as "/errors/u/L2" or "/degrees/0". True is 1.
  double operator[](const std::string &pointer) const { return numbers.at(pointer); }

  std::string status;
  /// statistics.csv and convergence.csv by column, without the empty fields.
  std::map<std::string, std::vector<double>> statistics;
  std::map<std::string, std::vector<double>> convergence;

  /// All tables, by the file's stem and the column.
  std::map<std::string, std::map<std::string, std::vector<double>>> tables;

private:
  std::map<std::string, double> numbers;
};
