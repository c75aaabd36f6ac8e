#pragma once

#include "problem/boundary_sections.h"
#include "problem/forcing.h"
#include "problem/point_sources.h"

namespace residua
{
/// Keeps the first rows of the state. The others, such as the gradient, get a fixed value that is
/// unlikely to be the root of a factor.
Formula with_state(const Formula &formula, unsigned kept);

/// The user's formulas, sorted by where they act. They are searched for what could fall between the
/// quadrature points.
struct DataFormulas
{
  struct OnBoundary
  {
    Formula all;
    /// The same without derivatives.
    Formula in_time;
    /// Whether those are only a right-hand side, which can be integrated once for all states.
    bool is_load = false;
  };

  DataFormulas(const Parameters &equation, const Physics &physics, const Forcing &forcing,
               const std::vector<PointSource> &point_sources, const std::vector<Contact> &contacts);

  void attach(const std::vector<const BoundarySection *> &sections);

  /// The equation's own, and the part of the source that has the state. They may use the
  /// components.
  Formula coefficients;
  /// The plane_switches() of the equation's own.
  Formula switches;
  /// What Forcing::at() is made of.
  Formula source;
  std::vector<OnBoundary> boundaries;
  /// The coefficients and the source, without derivatives.
  Formula in_time;

  /// The last time at which they are needed.
  double end_time = 0.;
  bool mesh_adapts = false;
};
} // namespace residua
