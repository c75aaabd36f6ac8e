#pragma once

#include "base/communicator.h"

#include <filesystem>
#include <string>
#include <vector>

namespace residua
{
class Ledger;

/// Values at points or on cells. The components of one point or cell follow each other.
struct Field
{
  std::string name;
  int components = 1;
  /// Written as 32-bit integers.
  bool is_integer = false;
  std::vector<double> values;
};

/// A rank's cells as VTK's Lagrange curves, quadrilaterals, hexahedra, triangles or tetrahedra.
struct LagrangePiece
{
  int dimension = 0;
  /// For each cell; at least 1.
  std::vector<int> orders;
  /// Three numbers a point. Each cell has (order + 1)^d equispaced points in lexicographic order,
  /// cell after cell; a simplex has those of vtk_simplex_nodes().
  std::vector<double> points;
  /// Every rank lists the same fields, also without cells.
  std::vector<Field> point_fields;
  std::vector<Field> cell_fields;
  bool has_simplices = false;
};

/// The files `solution.pvd` and `solution/solution-NNNNN.vtu` in a folder. Several ranks write a
/// piece each, if they have cells, and a `.pvtu` that lists them.
class SolutionSeries
{
public:
  SolutionSeries(std::filesystem::path folder, Communicator communicator);

  /// Adds an entry. If any rank fails, all throw a SharedFailure that names the file.
  void write(const LagrangePiece &piece, double time);

  /// Restoring removes the entries that were written later.
  void keep(Ledger &ledger);

  /// Removes all entries. All ranks must call it.
  void discard();

private:
  void write_list() const;
  void remove_later_entries() const;

  std::filesystem::path folder;
  Communicator communicator;
  std::vector<double> times;
  /// How many wrote each entry.
  std::vector<int> rank_counts;
  /// Whether all ranks are known to find the same folder `solution`.
  bool is_shared = false;
};
} // namespace residua
