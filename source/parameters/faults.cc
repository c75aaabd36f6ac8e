#include "parameters/faults.h"

#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
namespace
{
using Section = Parameters::Section;
using Sections = std::vector<const Section *>;

constexpr std::size_t most_faults = 50;

Sections declared_sections(const Section &root)
{
  Sections sections = {&root};
  for (std::size_t i = 0; i < sections.size(); ++i)
    for (const auto &subsection : sections[i]->subsections)
      if (subsection->is_declared)
        sections.push_back(subsection.get());
  return sections;
}

std::string place(const Section &section)
{
  return section.path.empty() ? "at the top level" : fmt::format("in section '{}'", section.name);
}

std::vector<std::string> valid_keys(const Section &section, const std::string & /*typed*/)
{
  std::vector<std::string> keys;
  keys.reserve(section.declarations.size());
  for (const Declaration &declaration : section.declarations)
    keys.push_back(declaration.key);
  return keys;
}

/// A family offers the member that `typed` aims at: `Boundary left` for `Boundry left`.
std::vector<std::string> valid_subsections(const Section &section, const std::string &typed)
{
  std::vector<std::string> names;
  for (const std::string &family : section.families)
  {
    const std::size_t blank = typed.find(' ');
    const bool is_meant =
        blank != std::string::npos && nearest_name(typed.substr(0, blank), {family});
    names.push_back(family + (is_meant ? typed.substr(blank) : " NAMES"));
  }
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared &&
        section.families.count(subsection->name.substr(0, subsection->name.find(' '))) == 0)
      names.push_back(subsection->name);
  return names;
}

using ValidNames = std::vector<std::string> (*)(const Section &, const std::string &);

/// Prefers the very name in another section, then a near one here, then a near one elsewhere.
std::string advice(const std::string &typed, const Section &here, const Sections &sections,
                   const ValidNames valid_names)
{
  const std::vector<std::string> local_names = valid_names(here, typed);
  const auto nearest_here = nearest_name(typed, local_names);
  std::vector<std::string> homes;
  std::string near_elsewhere;
  for (const Section *const section : sections)
  {
    const auto nearest = nearest_name(typed, valid_names(*section, typed));
    if (nearest == typed)
      homes.push_back(place(*section));
    else if (nearest && near_elsewhere.empty())
      near_elsewhere = fmt::format(" Did you mean '{}' {}?", *nearest, place(*section));
  }
  if (!homes.empty())
    return fmt::format(" It belongs {}.{}", fmt::join(homes, " or "),
                       nearest_here ? fmt::format(" Or did you mean '{}'?", *nearest_here) : "");
  return nearest_here || near_elsewhere.empty() ? suggestion(typed, local_names) : near_elsewhere;
}
} // namespace

std::vector<std::string> find_unknown_names(const Section &root)
{
  const Sections sections = declared_sections(root);
  std::vector<std::string> faults;
  for (const Section *const section : sections)
  {
    const std::vector<std::string> keys = valid_keys(*section, "");
    for (const Setting &setting : section->settings)
    {
      if (section->has_unknown_plugin || faults.size() > most_faults ||
          std::find(keys.begin(), keys.end(), setting.key) != keys.end())
        continue;
      // It may have been printed for another plugin, and never touched.
      if (setting.is_files_default)
        section->record_warning(setting.key,
                                "it has no effect; this case has no such key." +
                                    advice(setting.key, *section, sections, valid_keys));
      else
        faults.push_back(fmt::format("{}: unknown key '{}' {}.{}", setting.where.text(),
                                     abridged(setting.key), place(*section),
                                     advice(setting.key, *section, sections, valid_keys)));
    }
    for (const auto &subsection : section->subsections)
      if (!subsection->is_declared && faults.size() <= most_faults)
        faults.push_back(fmt::format(
            "{}: unknown section '{}' {}.{}", subsection->where.text(), subsection->name,
            place(*section), advice(subsection->name, *section, sections, valid_subsections)));
  }
  return faults;
}

void throw_faults(const std::vector<std::string> &faults)
{
  const auto shown = static_cast<std::ptrdiff_t>(std::min(faults.size(), most_faults));
  throw InputError(fmt::format("{}{}", fmt::join(faults.begin(), faults.begin() + shown, "\n"),
                               faults.size() > most_faults ? "\nThere are more errors." : ""));
}
} // namespace residua
