#pragma once

#include <residua/errors.h>

#include <unordered_map>

namespace residua::readers
{
/// Counts from 0 the things that a file numbers as it likes.
class LabelIndex
{
public:
  /// `noun` says what they are, for messages.
  explicit LabelIndex(std::string noun)
    : noun(std::move(noun))
  {
  }

  void add(const std::size_t label, const Location &where)
  {
    if (!indices.emplace(label, indices.size()).second)
      throw InputError(where, noun + " " + std::to_string(label) + " is defined twice.");
  }

  std::size_t at(const std::size_t label, const Location &where) const
  {
    const auto found = indices.find(label);
    if (found == indices.end())
      throw InputError(where, "there is no " + noun + " " + std::to_string(label) + ".");
    return found->second;
  }

private:
  std::string noun;
  std::unordered_map<std::size_t, std::size_t> indices;
};
} // namespace residua::readers
