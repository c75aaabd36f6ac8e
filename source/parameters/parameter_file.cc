#include "parameters/parameter_file.h"

#include "base/text.h"
#include "parameters/faults.h"
#include "parameters/printer.h"
#include "parameters/reader.h"
#include "parameters/tables_key.h"
#include "parameters/xml_form.h"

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
  const std::vector<std::string> definitions = split(declaration.value, ';');
  if (constexpr std::size_t most = 2000;
      definitions.size() > most || declaration.value.size() > Definitions::longest_text)
    return top.record_bad_value(declaration.key,
                                "there can be at most 2,000, of 200,000 characters in all.");
  for (const std::string &definition : definitions)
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
  read_tables(*top);
  read_definitions(*top);
}

ParameterFile ParameterFile::from_text(const std::string &text, const std::string &name,
                                       const std::vector<std::string> &overrides)
{
  return {text, name, overrides};
}

void ParameterFile::finish() const
{
  for (const std::string &fault : top->state->definitions.late_faults())
    top->record_bad_value("Definitions", fault);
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

void ParameterFile::warn_if_changed(const Parameters &section, const std::vector<std::string> &keys,
                                    const std::string &cause)
{
  for (const Declaration &declaration : section.section->declarations)
    if (!equal_but_for_case(declaration.value, declaration.fallback) &&
        std::find(keys.begin(), keys.end(), declaration.key) != keys.end())
      warn(section, declaration.key, cause);
}

void ParameterFile::record_unknown_plugin(const Parameters &section, const std::string &fault,
                                          const bool is_understood)
{
  section.section->state->bad_values.push_back(fault);
  section.section->has_unknown_plugin = section.section->has_unknown_plugin || !is_understood;
}

const std::vector<FormulaTrial> &ParameterFile::trials(const Parameters &section)
{
  return section.section->trials;
}

bool ParameterFile::have_same_values(const Parameters &one, const Parameters &other)
{
  const auto &own = one.section->declarations;
  const auto &others = other.section->declarations;
  return std::equal(own.begin(), own.end(), others.begin(), others.end(),
                    [](const Declaration &a, const Declaration &b)
                    { return a.key == b.key && a.value == b.value; });
}

std::vector<ParameterFile::Value> ParameterFile::values() const
{
  std::vector<Value> all;
  std::vector<Parameters::Section *> sections = {top.get()};
  for (std::size_t i = 0; i < sections.size(); ++i)
  {
    Parameters::Section &section = *sections[i];
    for (const Declaration &declaration : section.declarations)
      all.push_back({section.path + declaration.key, declaration.value,
                     section.location(declaration.key),
                     section.find_setting(declaration.key) != nullptr});
    for (const auto &subsection : section.subsections)
      sections.push_back(subsection.get());
  }
  return all;
}

void ParameterFile::also_seek_in(const Parameters &section, const std::string &key,
                                 const std::vector<std::filesystem::path> &folders)
{
  if (Setting *const setting = section.section->find_setting(key))
    setting->folders.insert(setting->folders.end(), folders.begin(), folders.end());
}

std::vector<std::string> ParameterFile::declared_keys(const Parameters &section)
{
  std::vector<std::string> keys;
  for (const Declaration &declaration : section.section->declarations)
    keys.push_back(declaration.key);
  return keys;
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

const NamedTables &ParameterFile::tables() const
{
  return top->state->definitions.tables();
}

std::string ParameterFile::print(const Format format) const
{
  if (format == Format::json)
    return print_json(*top);
  if (format == Format::xml)
    return print_xml(*top);
  return format == Format::markdown ? print_markdown(*top) : print_prm(*top);
}

std::string ParameterFile::describe(const Parameters &section)
{
  return print_description(*section.section);
}
} // namespace residua
