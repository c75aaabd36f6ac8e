#include "formula/program.h"

#include <algorithm>

namespace residua
{
unsigned Formula::state_rows() const
{
  if (!program)
    return 0;
  int rows = 0;
  for (const formula::NodeId id : program->graph.needed_for(program->components))
    if (const formula::Node node = program->graph[id];
        node.operation == formula::Operation::variable && node.variable >= Variable::state)
      rows = std::max(rows, formula::info_of(node.variable).direction + 1);
  return rows;
}
} // namespace residua
