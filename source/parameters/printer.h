#pragma once

#include "parameters/section.h"

/// The declared keys of a section and of its subsections, with their values and documentation.
namespace residua
{
std::string print_prm(const Parameters::Section &section);
std::string print_json(const Parameters::Section &section);
std::string print_markdown(const Parameters::Section &section);

/// For the terminal, with the defaults in place of the values.
std::string print_description(const Parameters::Section &section);
} // namespace residua
