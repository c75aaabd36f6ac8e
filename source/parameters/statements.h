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
  /// For a key in JSON or XML whose `value` is also its `default_value`.
  bool is_files_default = false;
};

/// `set key = value`, on one line.
Statement assignment(const std::string &key, const std::string &value, const Location &where);

/// The statements in the content of `file`, which is UTF-8.
std::vector<Statement> split_statements(std::string_view content, const std::string &file);
} // namespace residua
