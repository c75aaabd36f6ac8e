#pragma once

#include <residua/adaptivity.h>
#include <residua/postprocessor.h>

namespace residua
{
/// This rank's cells and the solution on them, as an indicator sees them.
class AdaptiveMesh
{
public:
  virtual ~AdaptiveMesh() = default;

  virtual unsigned size() const = 0;
  virtual double time() const = 0;

  /// The equation's own: for a flow, those that are conserved.
  virtual const std::vector<std::string> &components() const = 0;

  /// Valid until the next call.
  virtual const AdaptiveCell &cell(unsigned index) = 0;

  /// Visits each cell with those components at its Gauss points, unscaled.
  virtual void sample(const std::function<void(unsigned index, const Samples &)> &visit) const = 0;
};

/// Says which cells to refine first. Listed in `Adaptivity/Indicator`. The claimed error, and so
/// the end of a run, always rest on the residual.
class RefinementIndicator : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::indicator;

  /// Called once before anything is solved, with the initial condition. Throws InputError if the
  /// indicator cannot serve the case.
  virtual void check(const Solution & /*solution*/) const {}

  /// For each cell a number that is not negative, and whose squares add up as those of errors do.
  /// Only their ratios matter.
  virtual std::vector<double> evaluate(AdaptiveMesh &mesh) const = 0;

  /// If so, it is refused for a method whose functions are continuous.
  virtual bool needs_jumps() const { return false; }
};
} // namespace residua
