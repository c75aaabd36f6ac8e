#pragma once

#include "mesh/forest/mesh.h"
#include "problem/point_list.h"
#include "problem/problem.h"

namespace residua
{
/// Tries a plugin's pointwise terms at some sites, for states around the initial one. All ranks
/// make the same calls, and get the same answers.
class TermProbe
{
public:
  /// Writes rows [row][q] from the points and from two more states, `other` as
  /// [state][component][q].
  using Terms = std::function<void(const PointBatch<Pack> &at, const Pack *other, Pack *result)>;

  /// Sites that have no normal get one.
  TermProbe(const Problem &problem, const LocalMesh &mesh, std::vector<Site> sites,
            const Formula &initial, std::vector<double> times);

  /// Empty if no rank has a site.
  std::optional<std::size_t> rows_written(const Terms &terms) const;

  bool is_affine(const Terms &terms) const;
  bool depends_on_state(const Terms &terms) const;

  /// A part of the terms that does not vary with the state counts only `with_offset`.
  bool depends_on_place(const Terms &terms, bool with_offset) const;
  bool depends_on_time(const Terms &terms) const;

  /// The first row in which the two differ, for a state whose positive quantities are positive.
  std::optional<std::size_t> first_difference(const Terms &a, const Terms &b) const;

private:
  using Rows = std::vector<Pack>;
  struct Setting
  {
    double time = 0.;
    /// Whether each site takes the position of another.
    bool is_moved = false;
  };

  Rows state(unsigned seed, double amplitude, std::size_t components) const;
  Rows evaluate(const Terms &terms, const Rows &state, Setting setting) const;
  bool slopes_differ(const Terms &terms, Setting first, Setting second) const;
  std::optional<std::size_t> first_differing_row(const Rows &a, const Rows &b,
                                                 double tolerance) const;

  const Problem &problem;
  Communicator ranks;
  std::size_t dim;
  std::size_t m;
  std::vector<Site> sites;
  PointList points;
  PointList moved;
  std::vector<double> times;
  unsigned size;
  Rows initial;
};
} // namespace residua
