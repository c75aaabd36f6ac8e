#pragma once

#include <deal.II/base/exceptions.h>

#include <sstream>

namespace residua::deal_ii
{
/// What deal.II's exception says, on one line and without its source line and stack trace.
inline std::string cause_of(const dealii::ExceptionBase &error)
{
  std::stringstream info;
  error.print_info(info);
  std::string cause;
  for (std::string word; info >> word;)
    cause += (cause.empty() ? "" : " ") + word;
  return cause;
}
} // namespace residua::deal_ii
