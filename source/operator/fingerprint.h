#pragma once

#include <residua/pack.h>

#include <vector>

namespace residua
{
/// A key under which lists of numbers that agree to about 13 digits are mostly the same.
class Fingerprint
{
public:
  void add(const std::uint64_t value) { words.push_back(value); }
  void add(const Pack *values, std::size_t count);

  bool operator==(const Fingerprint &other) const { return words == other.words; }

  struct Hash
  {
    std::size_t operator()(const Fingerprint &print) const;
  };

private:
  std::vector<std::uint64_t> words;
};
} // namespace residua
