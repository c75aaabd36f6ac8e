#pragma once

#include <residua/time_scheme.h>

#include <complex>

namespace residua
{
/// The factor by which one step multiplies the solution of du/dt = lambda u, for z = tau lambda.
double amplification(const ExplicitMethod &method, std::complex<double> z);

/// How large tau times the spectral radius may be.
struct StabilityRegion
{
  explicit StabilityRegion(const ExplicitMethod &method);

  double for_diffusion = 0.;
  double for_convection = 0.;
  /// Whether waves grow with any step, unless something damps them.
  bool amplifies_waves = false;
};
} // namespace residua
