#include "parameters/deal_ii_names.h"

#include <fmt/format.h>

namespace residua
{
std::string mangled(const std::string &name)
{
  // A member named `value` would make its section a key. No name of XML starts with a digit.
  std::string result;
  for (const unsigned char c : name)
    if (name != "value" && c < 128 && (result.empty() ? std::isalpha(c) : std::isalnum(c)) != 0)
      result += static_cast<char>(c);
    else
      result += fmt::format("_{:02x}", c);
  return result;
}

std::string demangled(const std::string &name)
{
  if (name == mangled("value"))
    return "value";
  std::string result;
  for (std::size_t i = 0; i < name.size(); ++i)
  {
    const std::string digits = name[i] == '_' ? name.substr(i + 1, 2) : "";
    const int code =
        digits.size() == 2 && digits.find_first_not_of("0123456789abcdef") == std::string::npos
            ? std::stoi(digits, nullptr, 16)
            : 0;
    const bool is_mangled = code >= ' ' &&
                            (i == 0 ? std::isalpha(code) : std::isalnum(code)) == 0 &&
                            name.find(' ') == std::string::npos;
    result += is_mangled ? static_cast<char>(code) : name[i];
    i += is_mangled ? 2 : 0;
  }
  return result;
}
} // namespace residua
