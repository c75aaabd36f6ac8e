#pragma once

#include <residua/plugin.h>

namespace residua
{
/// What a penalty may depend on.
struct FaceSize
{
  int degree = 1;       ///< The larger degree of the two sides.
  double height = 1.;   ///< The smaller ratio of a side's volume to the area of its face.
  double diameter = 1.; ///< Of the face; in 1D, where that is 0, the height.
};

/// An interior penalty method, selected by `Discretization/Method`. Its face terms are
///   (H - <R> n + sigma [u]) . [v] - theta <K^T grad v> n . [u].
class Discretization : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::discretization;

  virtual double theta() const = 0;

  /// sigma, divided by the diffusivity.
  virtual double penalty(const FaceSize &face) const = 0;
};
} // namespace residua
