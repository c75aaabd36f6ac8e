#include "base/exception_text.h"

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

std::string current_exception_text()
{
  try
  {
    throw;
  }
  catch (const std::bad_alloc &)
  {
    return "out of memory. Use fewer unknowns or more machines.";
  }
  catch (const std::exception &error)
  {
    return error.what();
  }
  catch (const char *const text)
  {
    return text;
  }
  catch (const std::string &text)
  {
    return text;
  }
  catch (...)
  {
    return "a plugin threw something that is no std::exception.";
  }
}
} // namespace residua
