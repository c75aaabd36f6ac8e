#pragma once

#include <optional>
#include <string_view>

namespace residua
{
enum class DecimalMark : char
{
  point = '.',
  comma = ','
};

/// A finite number as a spreadsheet or a program writes it: the other mark, a blank or an
/// apostrophe may separate thousands, and the exponent may be Fortran's.
std::optional<double> written_number(std::string_view text, DecimalMark mark);

/// With either mark.
bool is_written_number(std::string_view text);
} // namespace residua
