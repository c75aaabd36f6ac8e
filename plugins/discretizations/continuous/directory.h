#pragma once

#include <residua/method.h>

#include <optional>
#include <unordered_map>

namespace residua
{
/// Numbers the names that this rank knows, and lets all ranks that know a name agree on a value.
class Directory
{
public:
  static constexpr std::uint64_t no_value = ~std::uint64_t{0};

  explicit Directory(const Communicator &ranks_)
    : ranks(ranks_)
  {
  }

  unsigned add(const TreePoint &name) { return numbers.try_emplace(name, size()).first->second; }
  unsigned at(const TreePoint &name) const { return numbers.at(name); }
  unsigned size() const { return static_cast<unsigned>(numbers.size()); }

  /// Makes each name's value the least of any rank's. All ranks must call it, after the last add().
  void take_least(std::vector<std::uint64_t> &values);

private:
  /// Sends each name to the rank that its hash picks.
  void post();

  Communicator ranks;
  std::unordered_map<TreePoint, unsigned, TreePoint::Hash> numbers;
  std::optional<Route> route;
  /// The number of each name that was sent.
  std::vector<unsigned> sent;
  /// For each name that was received, a number that equal ones share.
  std::vector<unsigned> kept_numbers;
};
} // namespace residua
