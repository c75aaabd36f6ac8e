#pragma once

#include "text.h"

#include <map>
#include <set>

namespace residua::readers
{
/// Collects what a reader passes over, by kinds such as "keywords".
class Skipped
{
public:
  void add(const std::string &kind, const std::string_view name)
  {
    if (Entry &entry = entries[kind]; entry.names.insert(excerpt(name)).second)
      ++entry.count;
  }

  /// For things without names.
  void count(const std::string &kind, const std::size_t number = 1)
  {
    if (number > 0)
      entries[kind].count += number;
  }

  /// For MeshDescription::skipped.
  std::vector<std::string> phrases() const
  {
    constexpr std::size_t most_names = 8;
    std::vector<std::string> phrases;
    for (const auto &[kind, entry] : entries)
    {
      std::string list;
      std::size_t shown = 0;
      for (auto name = entry.names.begin(); name != entry.names.end() && shown < most_names; ++name)
        list += (shown++ > 0 ? ", " : "") + *name;
      if (shown == 0)
        list = std::to_string(entry.count);
      else if (shown < entry.count)
        list += " and " + std::to_string(entry.count - shown) + " more";
      phrases.emplace_back(kind).append(" (").append(list).append(")");
    }
    return phrases;
  }

private:
  struct Entry
  {
    std::set<std::string> names;
    std::size_t count = 0;
  };

  std::map<std::string, Entry> entries;
};

inline const std::string neither_cells_nor_faces = "elements that are neither cells nor faces";
} // namespace residua::readers
