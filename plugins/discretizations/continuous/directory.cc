#include "directory.h"

namespace residua
{
void Directory::post()
{
  const auto keeper = [&](const TreePoint &name)
  { return (TreePoint::Hash()(name) >> 32U) % ranks.size(); };
  std::vector<int> counts(ranks.size());
  for (const auto &entry : numbers)
    ++counts[keeper(entry.first)];
  std::vector<int> next = starts_of(counts);
  std::vector<TreePoint> names(size());
  sent.resize(size());
  for (const auto &[name, number] : numbers)
  {
    const int place = next[keeper(name)]++;
    names[place] = name;
    sent[place] = number;
  }
  Directory kept(ranks);
  for (const TreePoint &name : route.emplace(ranks, counts).send(names.data()))
    kept_numbers.push_back(kept.add(name));
}

void Directory::take_least(std::vector<std::uint64_t> &values)
{
  if (ranks.size() == 1)
    return;
  if (!route)
    post();
  std::vector<std::uint64_t> message(size());
  for (unsigned i = 0; i < size(); ++i)
    message[i] = values[sent[i]];
  message = route->send(message.data());
  std::vector<std::uint64_t> least(message.size(), no_value);
  for (std::size_t i = 0; i < message.size(); ++i)
    least[kept_numbers[i]] = std::min(least[kept_numbers[i]], message[i]);
  for (std::size_t i = 0; i < message.size(); ++i)
    message[i] = least[kept_numbers[i]];
  message = route->reply(message.data());
  for (unsigned i = 0; i < size(); ++i)
    values[sent[i]] = message[i];
}
} // namespace residua
