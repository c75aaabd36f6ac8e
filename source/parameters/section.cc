#include "parameters/section.h"

#include "base/text.h"
#include "formula/material.h"

#include <algorithm>

namespace residua
{
namespace
{
/// A key of one or two letters is a symbol, whose case may tell it from another.
bool is_same_key(const std::string &a, const std::string &b)
{
  return a.size() > 2 ? equal_but_for_case(a, b) : a == b;
}

/// After its first word, a section's name lists the user's own names.
bool is_same_section(const std::string_view a, const std::string_view b)
{
  const std::size_t word = std::min(a.find(' '), a.size());
  return equal_but_for_case(a, b) && a.substr(word) == b.substr(word);
}

template <typename Entries>
auto find_key(Entries &entries, const std::string &key)
{
  return std::find_if(entries.begin(), entries.end(),
                      [&key](const auto &entry) { return is_same_key(entry.key, key); });
}

/// A key may be read more than once, but its fault is reported once.
void record(const Parameters::Section &section, const std::string &key, const std::string &cause,
            std::vector<std::string> &faults)
{
  const std::string subject = key.empty() ? section.name : section.path + key;
  const std::string fault =
      section.location(key).text() + ": " + (subject.empty() ? "" : subject + ": ") + cause;
  if (std::find(faults.begin(), faults.end(), fault) == faults.end())
    faults.push_back(fault);
}
} // namespace

const Setting *Parameters::Section::find_setting(const std::string &key) const
{
  const auto setting = find_key(settings, key);
  return setting == settings.end() ? nullptr : &*setting;
}

Setting *Parameters::Section::find_setting(const std::string &key)
{
  const auto setting = find_key(settings, key);
  return setting == settings.end() ? nullptr : &*setting;
}

Location Parameters::Section::location(const std::string &key) const
{
  const Setting *const setting = find_setting(key);
  return setting != nullptr ? setting->where : where;
}

void Parameters::Section::set(Setting setting)
{
  if (const auto earlier = find_key(settings, setting.key); earlier != settings.end())
    *earlier = std::move(setting);
  else
    settings.push_back(std::move(setting));
}

std::shared_ptr<Parameters::Section> Parameters::Section::open(const std::string &subsection_name,
                                                               const Location &start)
{
  for (const auto &subsection : subsections)
    if (is_same_section(subsection->name, subsection_name))
      return subsection;
  auto subsection = std::make_shared<Section>();
  subsection->state = state;
  subsection->name = subsection_name;
  subsection->path = path + subsection_name + "/";
  subsection->where = start;
  subsections.push_back(subsection);
  return subsection;
}

Declaration &Parameters::Section::declare(Declaration declaration)
{
  if (const auto first = find_key(declarations, declaration.key); first != declarations.end())
    return *first;
  Setting *const setting = find_setting(declaration.key);
  if (setting != nullptr)
    setting->key = declaration.key;
  declaration.value = setting != nullptr ? setting->value : declaration.fallback;
  if (setting != nullptr && setting->is_files_default && setting->value == declaration.fallback)
    settings.erase(find_key(settings, declaration.key));
  return declarations.emplace_back(std::move(declaration));
}

void Parameters::Section::record_materials(const std::string &key)
{
  if (const Setting *setting = find_setting(key);
      setting != nullptr && keys_with_bad_values.count(key) == 0)
    for (const std::string &material : materials_named_in(setting->value))
      state->named_materials.emplace_back(material, setting->where);
}

void Parameters::Section::record_bad_value(const std::string &key, const std::string &cause)
{
  keys_with_bad_values.insert(key);
  record(*this, key, cause, state->bad_values);
}

void Parameters::Section::record_rejection(const std::string &key, const std::string &cause)
{
  // After a bad value, it is the stand-in that is being rejected.
  if (keys_with_bad_values.count(key) == 0)
    record(*this, key, cause, state->rejections);
}

void Parameters::Section::record_warning(const std::string &key, const std::string &cause) const
{
  record(*this, key, cause, state->warnings);
}
} // namespace residua
