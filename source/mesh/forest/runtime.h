#pragma once

#include <memory>

namespace residua
{
/// Starts MPI, p4est and deal.II, silent and with one thread, and stops them at the end of its
/// life. A program has one, which outlives every mesh.
class Runtime
{
public:
  Runtime();
  Runtime(const Runtime &) = delete;
  Runtime &operator=(const Runtime &) = delete;
  ~Runtime();

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
};
} // namespace residua
