#pragma once

#include "operator/point_loads.h"
#include "operator/weak_form.h"
#include "quadrature/data_search.h"
#include "quadrature/moments.h"

#include <deque>
#include <map>
#include <optional>
#include <unordered_map>

namespace residua
{
/// Writes what a boundary condition makes of the state at `at`, as [row][q]: for each component its
/// own state, then its convective flux, then its viscous one. What it leaves to the scheme is 0.
void write_boundary_rows(const Problem &problem, unsigned boundary, const PointBatch<Pack> &at,
                         const Pack *inside, std::vector<Pack> &rows);

/// The source and the boundary data where they are too rough for the operator's Gauss rule. They
/// are integrated on pieces, and the rule gets the values of their projection. All ranks must make
/// the same calls of at().
class Loads
{
public:
  /// A cell or a boundary face with rough data.
  struct Part
  {
    Region region;
    Subdivision subdivision;
    /// Empty where the rule is left to itself.
    std::optional<Moments> moments;
    /// What source() or boundary_shift() has found, by the points a direction.
    mutable std::map<unsigned, std::vector<double>> at_points = {};
  };

  /// By the numbers of the cells and of the faces.
  struct Table
  {
    double time = 0.;
    std::unordered_map<unsigned, Part> cells = {};
    std::unordered_map<unsigned, Part> faces = {};

    /// What the pieces may miss of all that they hold, as a share.
    double largest_doubt() const;
  };

  /// Serves rules of degree + 1 + `extra_points` points, and of up to two more.
  Loads(const Problem &problem, std::shared_ptr<const Space> space, int extra_points);

  std::shared_ptr<const Table> at(double time);

  /// The source's projection in n points a direction, as [component][node].
  static const std::vector<double> &source(const Part &cell, unsigned n);

  /// The projection of a face's boundary rows less their own values, as [row][node].
  const std::vector<double> &boundary_shift(const Table &table, unsigned face, unsigned n);

  /// The same for a batch. They live in `storage`, and are null if no lane has any.
  ProjectedSource source(const Table &table, const CellBatch &batch, unsigned n,
                         std::vector<Pack> &storage) const;
  const Pack *boundary_shift(const Table &table, const FaceBatch &batch, unsigned n,
                             std::vector<Pack> &storage);

  std::shared_ptr<const PointLoads::Table> points_at(const double time)
  {
    return point_loads.at(time);
  }

private:
  struct BoundarySearch
  {
    unsigned boundary = 0;
    std::vector<unsigned> faces;
    DataSearch search;
  };

  void prepare();
  void add_cells(Table &table);
  void add_faces(BoundarySearch &own, Table &table);
  const Pack *rows_of(unsigned boundary, double time);
  std::optional<Moments> integrate(const Part &part, unsigned count, const PieceData &data);

  const Problem &problem;
  std::shared_ptr<const Space> space;
  int extra_points;
  bool is_prepared = false;
  bool is_steady = true;
  std::optional<DataSearch> of_source;
  std::deque<BoundarySearch> of_boundaries;
  /// A step asks for each of its times often.
  std::deque<std::shared_ptr<const Table>> recent;
  PiecePoints points;
  PointLoads point_loads;
  std::vector<Pack> zero;
  std::vector<Pack> rows;
};

/// `is_repeated` for data that are searched anew at each time.
Scrutiny scrutiny_of_loads(const DataFormulas &data, int dimension, bool is_repeated);
} // namespace residua
