#include "problem/point_sources.h"

#include "base/text.h"
#include "parameters/parameter_file.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
/// The first that belongs to no `?`.
std::size_t parting_colon(const std::string &text)
{
  int open_questions = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '?')
      ++open_questions;
    else if (text[i] == ':' && open_questions-- == 0)
      return i;
  throw InputError("':' is missing between the point and its strength.");
}

Formula formulas_in(const Parameters &section, const std::string &text, const unsigned count,
                    const std::string &what)
{
  std::vector<Formula> parts;
  for (const std::string &part : split_outside_parentheses(text, ','))
    parts.push_back(section.formula_in(part));
  if (parts.size() != count)
    throw InputError(fmt::format("it needs {} {}{}, but has {}. They are separated by ','.", count,
                                 what, count > 1 ? "s" : "", parts.size()));
  Formula all = Formula::join(parts);
  if (all.depends_on_place())
    throw InputError("its " + what + "s can depend on t, but not on the place.");
  return all;
}
} // namespace

std::vector<PointSource> read_point_sources(Parameters equation, const unsigned components)
{
  const std::string key = "Point sources";
  if (ParameterFile::declares(equation, key))
    return {};
  std::vector<PointSource> sources;
  for (const std::string &text :
       split(equation.text(key, "",
                           "As in 'x, y : strength; ...', with a strength for each component. All "
                           "are formulas in t."),
             ';'))
    try
    {
      if (text.empty())
        continue;
      const std::size_t colon = parting_colon(text);
      sources.push_back(
          {formulas_in(equation, text.substr(0, colon), equation.dimension(), "coordinate"),
           formulas_in(equation, text.substr(colon + 1), components, "strength")});
    }
    catch (const InputError &error)
    {
      equation.reject(key, fmt::format("in '{}': {}", abridged(text), error.what()));
    }
  return sources;
}
} // namespace residua
