#include "time/stability_region.h"

namespace residua
{
namespace
{
using Complex = std::complex<double>;

/// The largest multiple of `spectrum` that is all but stable.
double extent(const ExplicitMethod &method, const std::vector<Complex> &spectrum)
{
  double low = 0.;
  double high = 2. * std::pow(method.stages.size(), 2) + 1.;
  for (int bisection = 0; bisection < 20; ++bisection)
  {
    const double middle = (low + high) / 2;
    bool is_stable = true;
    for (const Complex lambda : spectrum)
      is_stable = is_stable && amplification(method, middle * lambda) < 1.005;
    (is_stable ? low : high) = middle;
  }
  return low;
}
} // namespace

double amplification(const ExplicitMethod &method, const Complex z)
{
  Complex x = 1.;
  Complex y = 1.;
  for (const ExplicitMethod::Stage &stage : method.stages)
  {
    const Complex next = (stage.x[0] + stage.x[2] * z) * x + stage.x[1] * y;
    y = (stage.y[0] + stage.y[2] * z) * x + stage.y[1] * y;
    x = next;
  }
  return std::abs(x);
}

StabilityRegion::StabilityRegion(const ExplicitMethod &method)
  : amplifies_waves(amplification(method, {0., 0.1}) > 1. + 1e-6)
{
  std::vector<Complex> diffusion;
  std::vector<Complex> convection;
  constexpr int samples = 24;
  for (int i = 1; i <= samples; ++i)
  {
    diffusion.emplace_back(-1. * i / samples);
    // Upwinding at degree 1 has the widest spectrum: lambda^2 + (4 + 2 e) lambda + 6 (1 - e) = 0.
    const Complex e = std::polar(1., M_PI * i / samples);
    const Complex root = std::sqrt((2. + e) * (2. + e) - 6. * (1. - e));
    convection.insert(convection.end(), {(-2. - e + root) / 6., (-2. - e - root) / 6.});
  }
  for_diffusion = extent(method, diffusion);
  for_convection = extent(method, convection);
}
} // namespace residua
