#pragma once

#include <string_view>

namespace residua
{
/// Follows a solve. All ranks make the same calls, and it may end the solve by throwing on all.
class SolveMonitor
{
public:
  virtual ~SolveMonitor() = default;

  /// Before a step of the nonlinear `method`, with the residual relative to the reference.
  virtual void see_step(std::string_view method, unsigned step, double residual) = 0;

  /// Between the iterations of the linear solver.
  virtual void see_iteration(unsigned iteration, double reduction) = 0;
};
} // namespace residua
