#pragma once

#include "parameters/statements.h"

namespace residua
{
/// The statements that mean the same as a file in the JSON form of deal.II's ParameterHandler.
/// Throws InputError for broken JSON.
std::vector<Statement> statements_of_json(const std::string &content, const std::string &file);
} // namespace residua
