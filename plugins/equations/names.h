#pragma once

#include <residua/parameters.h>

#include <algorithm>
#include <cctype>

/// Whether formulas could use the word as a variable.
inline bool is_component_name(const std::string &word)
{
  return !word.empty() && std::isalpha(static_cast<unsigned char>(word[0])) != 0 &&
         std::all_of(word.begin(), word.end(),
                     [](const unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

/// The components' names; at least one.
inline std::vector<std::string> read_names(residua::Parameters &parameters, const std::string &key,
                                           const std::string &fallback)
{
  std::vector<std::string> names = parameters.names(key, fallback, "The components' names.");
  for (auto name = names.begin(); name != names.end(); ++name)
    if (!is_component_name(*name))
      parameters.reject(
          key,
          "'" + *name +
              "' is no name: a letter, then letters, digits or '_'. Names are separated by ','.");
    else if (std::find(names.begin(), name, *name) != name)
      parameters.reject(key, "'" + *name + "' is listed twice.");
  if (names.empty())
    parameters.fail(parameters.location(key), "'" + key + "' needs at least one name.");
  return names;
}
