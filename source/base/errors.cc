#include <residua/errors.h>

namespace residua
{
std::string Location::text() const
{
  return line == 0 ? file : file + ":" + std::to_string(line);
}

InputError::InputError(const std::string &message)
  : std::runtime_error(message)
{
}

InputError::InputError(const Location &where, const std::string &cause)
  : std::runtime_error(where.text() + ": " + cause)
{
}
} // namespace residua
