#include "adaptation/state.h"

namespace residua
{
unsigned State::companion_count() const
{
  if (companion.empty())
    return 1;
  std::size_t size = 0;
  for (unsigned cell = 0; cell < space->mesh().owned; ++cell)
    size += space->block_size(space->degree(cell) + companion_degrees);
  return static_cast<unsigned>(companion.size() / size);
}
} // namespace residua
