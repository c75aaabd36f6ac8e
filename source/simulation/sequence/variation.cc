#include "simulation/sequence/variation.h"

#include "base/text.h"
#include "parameters/parameter_file.h"
#include "parameters/section.h"

#include <algorithm>

namespace residua
{
namespace
{
std::vector<std::string> read_values(Parameters &section)
{
  std::vector<std::string> values = split_outside_parentheses(
      section.text("Values", "",
                   "Its values, separated by ';'. One that itself has ';' goes in parentheses."),
      ';');
  if (values.size() > 1 && values.back().empty())
    values.pop_back();
  for (std::string &value : values)
    if (value.find(';') != std::string::npos && value.front() == '(' && value.back() == ')')
      value = trim(value.substr(1, value.size() - 2));
  return values;
}
} // namespace

Variation::Variation(Parameters section)
  : subject(section.text("Vary", "",
                         "The path of a key, such as 'Equation/Source', or the name of a "
                         "definition. The case is solved for each of Values."))
  , values(read_values(section))
{
  if (subject.empty() && !values.empty())
    section.reject("Values", "say what takes these values, with 'Vary'.");
  else if (!subject.empty() && values.empty())
    section.reject("Vary", "give its values, with 'Values'.");
}

bool Variation::is_asked_for(const Parameters &root)
{
  for (const auto &section : ParameterFile::content(root).subsections)
    if (equal_but_for_case(section->name, "Study"))
    {
      const auto has = [&](const std::string &key)
      {
        const Setting *const setting = section->find_setting(key);
        return setting != nullptr && !setting->value.empty();
      };
      return has("Vary") && has("Values");
    }
  return false;
}

std::string Variation::folder_name(const std::size_t index)
{
  return "value-" + std::to_string(index + 1);
}
} // namespace residua
