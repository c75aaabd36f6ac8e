#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

/// An entry of a .pvd file.
struct SeriesEntry
{
  double time = 0;
  std::filesystem::path file;
};

std::vector<SeriesEntry> read_series(const std::filesystem::path &pvd);

/// A .vtu or .pvtu file as VTK's own reader sees it. Any fault throws std::runtime_error.
class VtkOutput
{
public:
  explicit VtkOutput(const std::filesystem::path &file);
  VtkOutput(const VtkOutput &) = delete;
  VtkOutput &operator=(const VtkOutput &) = delete;
  ~VtkOutput();

  std::size_t cell_count() const;

  /// The values of a cell field, cell after cell.
  std::vector<double> cell_values(const std::string &field) const;

  /// The components of a point field at `point`, by VTK's shape functions of a cell that holds it.
  std::vector<double> probe(const std::string &field, const std::array<double, 3> &point) const;

private:
  struct Grid;
  std::unique_ptr<Grid> grid;
};
