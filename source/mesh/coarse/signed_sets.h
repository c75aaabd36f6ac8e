#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace residua
{
/// A union-find structure for things with a direction: it also holds each member's sense relative
/// to its set.
class SignedSets
{
public:
  struct Link
  {
    std::uint32_t member = 0;
    bool opposed = false;
  };

  explicit SignedSets(const std::size_t count)
    : parents(count)
  {
    for (std::uint32_t member = 0; member < count; ++member)
      parents[member].member = member;
  }

  std::size_t size() const { return parents.size(); }

  /// The first member of the set.
  Link root(const std::uint32_t member)
  {
    Link found = {member, false};
    while (parents[found.member].member != found.member)
    {
      Link &parent = parents[found.member];
      parent = follow(parent, parents[parent.member]);
      found = follow(found, parent);
    }
    return found;
  }

  /// False if the relation contradicts earlier ones.
  bool join(const std::uint32_t a, const std::uint32_t b, const bool opposed)
  {
    const Link root_a = root(a);
    const Link root_b = root(b);
    const bool roots_opposed = opposed != (root_a.opposed != root_b.opposed);
    if (root_a.member == root_b.member)
      return !roots_opposed;
    const auto [first, second] = std::minmax(root_a.member, root_b.member);
    parents[second] = {first, roots_opposed};
    return true;
  }

private:
  static Link follow(const Link &first, const Link &second)
  {
    return {second.member, first.opposed != second.opposed};
  }

  std::vector<Link> parents;
};
} // namespace residua
