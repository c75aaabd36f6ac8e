#pragma once

#include "operator/jacobian.h"

#include <map>

/// A cell's block of a diffusion operator, taken for a sum of 1D operators.
namespace residua
{
/// What a face adds to a 1D operator: penalty u v + consistency (u' v + u v').
struct EndTerms
{
  double penalty = 0.;
  double consistency = 0.;
};

/// As [owned cell][component][face number], from the faces for which takes(face, component).
template <typename Number>
std::vector<std::array<EndTerms, 6>>
end_terms(const Jacobian<Number> &jacobian, const std::function<bool(unsigned, unsigned)> &takes);

/// -u'' on n nodes, with end terms that are rounded so that few problems have to be solved. n comes
/// first.
using LineProblem = std::array<int, 5>;

/// From the terms at both ends, and the factor of -u''.
LineProblem line_problem(unsigned n, const EndTerms *ends, double stiffness);

const EigenBasis &line_modes(const LineProblem &problem);

Matrix1D operator*(const Matrix1D &a, const Matrix1D &b);

/// The eigenvectors and eigenvalues of one direction, which differ from lane to lane.
template <typename Number>
struct LaneModes
{
  using P = BasicPack<Number>;
  using Bases = std::array<const EigenBasis *, P::width>;
  using Cache = std::map<Bases, LaneModes>;

  /// Those in the cache, to which it adds them if they are new.
  static const LaneModes &of(const Bases &bases, Cache &cache);

  /// Takes one component of a batch through a matrix of each direction, in place.
  static void apply(const std::array<const LaneModes *, 3> &modes,
                    std::vector<P> LaneModes::*matrix, int dimension, P *values);

  std::vector<P> forward;
  std::vector<P> transposed;
  std::vector<P> values;
};
} // namespace residua
