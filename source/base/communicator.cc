#include "base/communicator.h"

#include <cstdint>

namespace residua
{
Communicator::Communicator(MPI_Comm handle)
  : mpi(handle)
{
  MPI_Comm_rank(mpi, &own_rank);
  MPI_Comm_size(mpi, &rank_count);
}

double Communicator::sum(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, mpi);
  return value;
}

double Communicator::max(double value) const
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, mpi);
  return value;
}

std::size_t Communicator::count(const std::size_t value) const
{
  std::uint64_t total = value;
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, mpi);
  return total;
}

void Communicator::sum(std::vector<double> &values) const
{
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                mpi);
}

std::size_t Communicator::count_before(const std::size_t value) const
{
  std::uint64_t total = value;
  MPI_Scan(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, mpi);
  return total - value;
}

std::string Communicator::first_text(std::string text) const
{
  const auto first = static_cast<int>(min(text.empty() ? size() : rank()));
  if (first == size())
    return text;
  text.resize(count(rank() == first ? text.size() : 0));
  constexpr std::size_t most = 1 << 30;
  for (std::size_t sent = 0; sent < text.size(); sent += most)
    MPI_Bcast(&text[sent], static_cast<int>(std::min(most, text.size() - sent)), MPI_CHAR, first,
              mpi);
  return text;
}
} // namespace residua
