#include "problem/extra_fields.h"

#include "base/text.h"
#include "parameters/parameter_file.h"
#include "parameters/section.h"
#include "parameters/values.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
OutputField optional_field(std::string name, const Physics &physics)
{
  std::replace(name.begin(), name.end(), ' ', '_');
  std::vector<std::string> names;
  for (const OutputField &field : physics.optional_fields())
  {
    if (equal_but_for_case(field.name, name))
      return field;
    names.push_back(field.name);
  }
  throw InputError("the equation has no such field." + suggestion(name, names) +
                   " Type one of your own as 'name : formula'.");
}

OutputField typed_field(const std::string &name, const std::string &text, const CaseState &state)
{
  if (name.empty())
    throw InputError("the field's name is missing.");
  std::vector<Formula> parts;
  for (const std::string &part : split_outside_parentheses(text, ','))
    parts.push_back(values::solution_formula(part, false, state));
  if (parts.empty())
    throw InputError("the field's formula is missing.");
  return {name, Formula::join(parts)};
}
} // namespace

std::vector<OutputField> read_extra_fields(Parameters output, const Physics &physics)
{
  const std::string key = "Extra fields";
  const std::string list = output.text(
      key, "",
      "As in 'heat_flux; name : formula; vector : formula, formula': fields that the equation "
      "offers, or formulas in x, t, the variables and their derivatives.");
  Parameters::Section &section = ParameterFile::content(output);
  std::vector<OutputField> fields;
  for (const std::string &text : split(list, ';'))
    try
    {
      if (const std::size_t mark = text.find_first_of(":="); mark != std::string::npos)
        fields.push_back(typed_field(collapse_blanks(text.substr(0, mark)), text.substr(mark + 1),
                                     *section.state));
      else if (!text.empty())
        fields.push_back(optional_field(collapse_blanks(text), physics));
    }
    catch (const InputError &error)
    {
      output.reject(key, fmt::format("in '{}': {}", abridged(text), error.what()));
    }
  section.record_materials(key);
  return fields;
}
} // namespace residua
