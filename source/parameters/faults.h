#pragma once

#include "parameters/section.h"

namespace residua
{
/// A message for each key and section that the user wrote and the program did not declare. A
/// key at the file's own default gets a warning instead.
std::vector<std::string> find_unknown_names(const Parameters::Section &root);

/// Throws one InputError with a line for each fault.
[[noreturn]] void throw_faults(const std::vector<std::string> &faults);
} // namespace residua
