#include "space/vector.h"

#include <sys/mman.h>

#include <cmath>
#include <cstdlib>
#include <new>

namespace residua
{
std::byte *allocate_aligned(const std::size_t bytes)
{
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t alignment = bytes >= 2 * huge_page ? huge_page : 64;
  const std::size_t rounded = (bytes + alignment - 1) / alignment * alignment;
  auto *memory = static_cast<std::byte *>(std::aligned_alloc(alignment, rounded));
  if (memory == nullptr)
    throw std::bad_alloc();
  if (alignment == huge_page)
    madvise(memory, rounded, MADV_HUGEPAGE);
  return memory;
}

void free_aligned(std::byte *memory) noexcept
{
  std::free(memory);
}

double norm(const Communicator &ranks, const Vector &a)
{
  return std::sqrt(dot(ranks, a, a));
}
} // namespace residua
