#pragma once

#include <residua/plugin.h>

#include <variant>

namespace residua
{
/// What a penalty may depend on.
struct FaceSize
{
  int degree = 1;       ///< The larger degree of the two sides.
  double height = 1.;   ///< The smaller ratio of a side's volume to the area of its face.
  double diameter = 1.; ///< Of the face; in 1D, where that is 0, the height.
};

/// Polynomials that may jump between the cells.
struct DiscontinuousSpace
{
};

/// Polynomials without jumps, which take Dirichlet values in their nodes.
struct ContinuousSpace
{
  /// Whether the mass matrix is replaced by its row sums.
  bool lumps_mass = false;
  /// Whether the source is taken in the nodes, times those sums.
  bool lumps_load = false;
  /// Whether the test functions are v + tau a . grad v.
  bool upwinds = false;
};

/// u = offset + the sum of a_m N_m, for formulas that span the domain.
struct GlobalBasis
{
  enum class Weighting
  {
    galerkin,
    least_squares,
    collocation
  };

  Formula offset;
  Formula functions;
  Weighting weighting = Weighting::galerkin;
  /// Of collocation; empty for Chebyshev points.
  std::vector<std::vector<double>> points = {};
  /// The factor of the residuals on Dirichlet boundaries.
  double boundary_weight = 1.;
};

template <>
inline constexpr const char *implementing_plugin<ContinuousSpace> = "continuous";
template <>
inline constexpr const char *implementing_plugin<GlobalBasis> = "weighted-residual";

using TrialSpace = std::variant<DiscontinuousSpace, ContinuousSpace, GlobalBasis>;

/// Selected by `Discretization/Method`. Between discontinuous polynomials, and in the indicator,
/// the face terms are those of an interior penalty method:
///   (H - <R> n + sigma [u]) . [v] - theta <K^T grad v> n . [u].
class Discretization : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::discretization;

  virtual double theta() const = 0;

  /// sigma, divided by the diffusivity.
  virtual double penalty(const FaceSize &face) const = 0;

  virtual TrialSpace trial_space() const { return DiscontinuousSpace(); }
};
} // namespace residua
