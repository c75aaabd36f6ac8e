#include "parameters/parameter_file.h"

#include "base/text.h"
#include "parameters/faults.h"
#include "parameters/printer.h"
#include "parameters/reader.h"

#include <algorithm>

namespace residua
{
namespace
{
void read_definitions(Parameters::Section &top)
{
  const Declaration &declaration = top.declare(
      {"Definitions", "",
       "Named constants and sub-formulas, for use in later ones and in any number or formula.",
       "'name = formula', separated by ';'"});
  for (const std::string &definition : split(declaration.value, ';'))
    try
    {
      if (!definition.empty())
        top.state->definitions.define(definition, top.state->dimension);
    }
    catch (const InputError &error)
    {
      top.record_bad_value(declaration.key, error.what());
    }
  top.record_materials(declaration.key);
}
} // namespace

ParameterFile::ParameterFile(const std::string &path, const std::vector<std::string> &overrides)
  : ParameterFile(load_parameter_text(path), path, overrides)
{
}

ParameterFile::ParameterFile(const std::string &text, const std::string &name,
                             const std::vector<std::string> &overrides)
  : top(std::make_shared<Parameters::Section>())
{
  top->state = std::make_shared<CaseState>();
  top->where = {name};
  read_parameter_text(text, name, *top);
  for (const std::string &assignment : overrides)
    read_override(assignment, *top);
  top->state->dimension = root().integer("Dimension", 2, 1, 3, "The number of space dimensions.");
  read_definitions(*top);
}

ParameterFile ParameterFile::from_text(const std::string &text, const std::string &name,
                                       const std::vector<std::string> &overrides)
{
  return {text, name, overrides};
}

void ParameterFile::finish() const
{
  const CaseState &state = *top->state;
  std::vector<std::string> faults = find_unknown_names(*top);
  const bool has_unknown_names = !faults.empty();
  faults.insert(faults.end(), state.bad_values.begin(), state.bad_values.end());
  if (!has_unknown_names)
    faults.insert(faults.end(), state.rejections.begin(), state.rejections.end());
  if (!faults.empty())
    throw_faults(faults);
}

const std::vector<std::string> &ParameterFile::warnings() const
{
  return top->state->warnings;
}

void ParameterFile::warn(const Parameters &section, const std::string &key,
                         const std::string &cause)
{
  section.section->record_warning(key, cause);
}

std::vector<std::string> ParameterFile::unread_keys(const Parameters &section)
{
  std::vector<std::string> keys;
  for (const Setting &setting : section.section->settings)
    if (!declares(section, setting.key))
      keys.push_back(setting.key);
  return keys;
}

bool ParameterFile::declares(const Parameters &section, const std::string &key)
{
  const std::vector<Declaration> &all = section.section->declarations;
  return std::any_of(all.begin(), all.end(),
                     [&](const Declaration &declaration) { return declaration.key == key; });
}

void ParameterFile::set_aside(const Parameters &section, const std::string &key,
                              const std::string &cause)
{
  warn(section, key, cause);
  std::vector<Setting> &settings = section.section->settings;
  settings.erase(settings.begin() + (section.section->find_setting(key) - settings.data()));
}

const std::vector<std::pair<std::string, Location>> &ParameterFile::named_materials() const
{
  return top->state->named_materials;
}

std::string ParameterFile::print(const Format format) const
{
  if (format == Format::json)
    return print_json(*top);
  return format == Format::markdown ? print_markdown(*top) : print_prm(*top);
}

std::string ParameterFile::describe(const Parameters &section)
{
  return print_description(*section.section);
}
} // namespace residua
