#pragma once

#include <mpi.h>

#include <cstddef>
#include <string>
#include <vector>

namespace residua
{
/// The ranks that share a mesh, and reductions over them.
class Communicator
{
public:
  explicit Communicator(MPI_Comm handle);

  MPI_Comm handle() const { return mpi; }
  int rank() const { return own_rank; }
  int size() const { return rank_count; }

  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  std::size_t count(std::size_t value) const;
  bool any(const bool value) const { return count(value ? 1 : 0) > 0; }
  void sum(std::vector<double> &values) const;

  /// The text of the first rank that has one; empty if none has.
  std::string first_text(std::string text) const;

  /// The sum of `value` over the ranks before this one.
  std::size_t count_before(std::size_t value) const;

private:
  MPI_Comm mpi;
  int own_rank = 0;
  int rank_count = 1;
};
} // namespace residua
