#pragma once

#include <stdexcept>
#include <string>

namespace residua
{
/// A place in the user's input. Line 0 stands for the file as a whole.
struct Location
{
  std::string file;
  unsigned line = 0;

  /// "file:line", or "file" without a line.
  std::string text() const;
};

/// The input is at fault: exit status 2.
class InputError : public std::runtime_error
{
public:
  explicit InputError(const std::string &message);
  InputError(const Location &where, const std::string &cause);
};

/// The computation failed: exit status 1. The message says what to try.
class ComputationError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace residua
