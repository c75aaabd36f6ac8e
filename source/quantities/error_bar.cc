#include "quantities/error_bar.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
std::string with_error_bar(const double value, const double error)
{
  if (!std::isnormal(error) || !std::isfinite(value))
    return fmt::format("{} +- {:.1g}", value, error);
  const auto exponent_of = [](const double number)
  { return static_cast<int>(std::floor(std::log10(number))); };
  // The error gets two digits, of which the value's last is never beyond its own 15.
  const int lead = exponent_of(std::max(std::abs(value), error));
  const int last = std::max(exponent_of(error) - 1, lead - 14);
  const double unit = std::pow(10., last);
  const double rounded = std::round(value / unit) * unit + 0.;
  const double bar = std::ceil((error + std::abs(rounded - value)) / unit) * unit;
  if (lead < 9 && lead > -4 && last > -11)
    return fmt::format("{0:.{2}f} +- {1:.{2}f}", rounded, bar, std::max(-last, 0));
  return fmt::format("{:.{}e} +- {:.1e}", rounded, lead - last, bar);
}
} // namespace residua
