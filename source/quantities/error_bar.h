#pragma once

#include <string>

namespace residua
{
/// As in "0.121903 +- 0.000008". The bar is widened by what rounding the value loses.
std::string with_error_bar(double value, double error);
} // namespace residua
