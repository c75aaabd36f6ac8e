#pragma once

#include "parameters/section.h"

namespace residua
{
/// The content of a parameter file. Throws InputError if it cannot be read.
std::string load_parameter_text(const std::string &path);

/// Adds the settings in `text`, the content of `path` in the syntax of deal.II's ParameterHandler.
/// That may be its JSON or XML form. Throws InputError if the sections cannot be told; other faults
/// are recorded.
void read_parameter_text(const std::string &text, const std::string &path,
                         Parameters::Section &root);

/// Adds `Section/Key=value`. A file that it names is sought beside the parameter file, and then in
/// the working folder.
void read_override(const std::string &typed, Parameters::Section &root);
} // namespace residua
