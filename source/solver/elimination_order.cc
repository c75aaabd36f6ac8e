#include "solver/elimination_order.h"

#include <algorithm>
#include <set>

namespace residua
{
std::vector<unsigned> elimination_order(const std::vector<std::vector<Coupling>> &rows)
{
  std::vector<bool> is_eliminated(rows.size());
  // The squared size of the blocks (i, j) that eliminating k would create.
  const auto discarded = [&](const unsigned k)
  {
    double sum = 0.;
    for (const Coupling &i : rows[k])
    {
      if (is_eliminated[i.column])
        continue;
      const double back = std::find_if(rows[i.column].begin(), rows[i.column].end(),
                                       [&](const Coupling &entry) { return entry.column == k; })
                              ->weight;
      for (const Coupling &j : rows[k])
        if (j.column != i.column && !is_eliminated[j.column])
          sum += back * back * j.weight * j.weight;
    }
    return sum > 0. ? sum : 0.; // No NaN may enter the queue.
  };

  std::vector<double> fill(rows.size());
  std::set<std::pair<double, unsigned>> queue;
  for (unsigned k = 0; k < rows.size(); ++k)
    queue.emplace(fill[k] = discarded(k), k);

  std::vector<unsigned> order;
  while (!queue.empty())
  {
    const unsigned k = order.emplace_back(queue.begin()->second);
    queue.erase(queue.begin());
    is_eliminated[k] = true;
    for (const Coupling &neighbor : rows[k])
      if (const unsigned i = neighbor.column; !is_eliminated[i])
      {
        queue.erase({fill[i], i});
        queue.emplace(fill[i] = discarded(i), i);
      }
  }
  return order;
}
} // namespace residua
