#pragma once

#include "operator/operator.h"

namespace residua
{
/// A place where a quantity that must be positive is not.
struct Violation
{
  std::string quantity;
  double value = 0.;
  Coordinates x = {};

  /// As in "the pressure is -0.1 at (0.5, 1)".
  std::string text(int dimension) const;
};

/// One of them, if any rank has one, among the nodes and the corners of the cells.
std::optional<Violation> find_violation(const Problem &problem, const Space &space, const Vector &u,
                                        bool with_corners);

/// Whether the quantities are positive in all of a batch's nodes.
bool is_positive(const Problem &problem, const Pack *values, unsigned nodes,
                 std::vector<Pack> &storage);

/// Throws InputError if a boundary's data are not positive where they must be, at t = 0.
void check_boundary_data(const Problem &problem, const Space &space);

/// The largest factor up to 1 with which u - factor step keeps `share` of each positive quantity,
/// in every node.
double safe_damping(const Problem &problem, const Space &space, const Vector &u, const Vector &step,
                    double share);

/// The same for each owned cell by itself.
std::vector<double> safe_dampings(const Problem &problem, const Space &space, const Vector &u,
                                  const Vector &step, double share);
} // namespace residua
