#pragma once

#include "parameters/section.h"
#include "parameters/statements.h"

/// The XML form of deal.II's ParameterHandler, which its parameter GUI edits.
namespace residua
{
/// The statements that mean the same as such a file. Throws InputError for broken XML.
std::vector<Statement> statements_of_xml(const std::string &content, const std::string &file);

std::string print_xml(const Parameters::Section &root);
} // namespace residua
