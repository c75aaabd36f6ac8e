#pragma once

#include <residua/errors.h>

#include <string>
#include <string_view>
#include <vector>

namespace residua
{
/// A line of a parameter file with its continuations, trimmed and without its comment.
struct Statement
{
  std::string text;
  Location where;
};

/// The statements in the content of `file`, which is UTF-8.
std::vector<Statement> split_statements(std::string_view content, const std::string &file);
} // namespace residua
