#pragma once

#include "quadrature/piece_points.h"

namespace residua
{
/// How closely data are looked at. Errors are measured in the norm L^power, as shares of the data.
struct Scrutiny
{
  /// What a region's own rule may miss of its data, and what the pieces may.
  double of_rule = 0.;
  double of_pieces = 0.;
  /// What may be missed in any case, of the data of all regions.
  double of_whole = 0.;
  int power = 1;
  /// About how many pieces all ranks may use together.
  std::size_t pieces = 0;
};

/// What may be missed of one component, in place of a share of its own norm.
struct Negligible
{
  /// Over the domain.
  double norm = 0.;
  /// On narrower pieces, what is missed counts by its slope.
  double length = 0.;
};

/// A discrete function that stands for a formula's state.
struct StateField
{
  const Space *space = nullptr;
  const Vector *u = nullptr;
};

/// Finds what a formula does between the quadrature points of some regions, and cuts those regions
/// into pieces that show it. All ranks must make the same calls.
class DataSearch
{
public:
  /// For any time within `times`. Only cells can have a state.
  DataSearch(const LocalMesh &mesh, std::vector<Region> regions, Formula formula,
             const Scrutiny &scrutiny, formula::Range times, StateField state = {});

  /// Whether the regions' own rules serve everywhere and always, on all ranks.
  bool is_calm() const { return calm; }

  const Region &region(const unsigned number) const { return regions[number]; }

  /// For the regions whose own rule does not serve.
  std::vector<Subdivision> subdivide(double time, const std::vector<Negligible> &negligible = {});

private:
  class Bisection;

  /// What one variable does on each region.
  struct Row
  {
    Variable variable = Variable::x;
    std::vector<formula::Range> ranges = {};
    std::vector<double> variations = {};
  };

  /// What may be missed of each component in the whole domain, in the power of the norm.
  struct Floors
  {
    std::vector<double> missed;
    /// The formula's own norm, in that power, by the regions' centres.
    std::vector<double> whole;
    double measure = 0.;
    /// How many regions share that.
    double regions = 0.;
    std::vector<double> lengths = {};

    double factor(const unsigned c, const double width) const
    {
      return std::max(1., lengths[c] / width);
    }
  };

  double raised(const double value) const { return scrutiny.power == 1 ? value : value * value; }
  bool is_smooth_on(unsigned first, unsigned end, const Floors *floors);
  bool is_rough(const Region &region, const Floors &floors);
  void survey_regions();
  Floors floors_at(double time, const std::vector<Negligible> &negligible) const;
  void find_rough(unsigned first, unsigned end, const Floors &floors, std::vector<unsigned> &rough);
  /// Gives the encloser the variables of a piece.
  Placement enter(const Region &region, const Piece &piece);
  formula::Enclosure enclose_state(const Region &region, unsigned component);

  const LocalMesh &mesh;
  std::vector<Region> regions;
  Formula data;
  Scrutiny scrutiny;
  StateField state;
  formula::Encloser encloser;
  bool uses_normal;
  bool calm = true;
  std::vector<Row> rows;
  /// [row][region]
  std::vector<double> centres;
  std::vector<double> measures;
  std::vector<double> thicknesses;
  /// By row, of the piece that was entered last.
  std::vector<formula::Enclosure> variables;
  PiecePoints points;
  std::vector<Pack> samples;
};

/// All owned cells, with degree + 1 + `extra_points` points.
std::vector<Region> cell_regions(const Space &space, int extra_points);

/// The numbers of this rank's faces on a boundary.
std::vector<unsigned> faces_on(const LocalMesh &mesh, unsigned boundary);
std::vector<Region> face_regions(const Space &space, const std::vector<unsigned> &faces,
                                 int extra_points);
} // namespace residua
