#include "operator/point_loads.h"

namespace residua
{
Coordinates position_of(const PointSource &source, const double time)
{
  Coordinates x = {};
  source.position.evaluate({1, nullptr, time}, x.data());
  return x;
}

void PointLoads::Table::subtract(const CellBatch &batch, const int dimension, Pack *integrals) const
{
  const unsigned n = batch.degree + 1;
  const unsigned nodes = power(n, dimension);
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
    for (auto [entry, end] = loads.equal_range(batch.index[lane]); entry != end; ++entry)
    {
      const auto &[reference, strengths] = entry->second;
      std::array<Matrix1D, 3> rows;
      for (int d = 0; d < dimension; ++d)
        rows[d] = values_at(n, {reference[d]});
      for (unsigned node = 0; node < nodes; ++node)
      {
        double value = 1.;
        for (int d = 0; d < dimension; ++d)
          value *= rows[d](0, node / power(n, d) % n);
        for (std::size_t c = 0; c < strengths.size(); ++c)
          numbers(&integrals[c * nodes + node])[lane] -= strengths[c] * value;
      }
    }
}

PointLoads::PointLoads(const std::vector<PointSource> &sources_, const LocalMesh &mesh_)
  : sources(sources_)
  , mesh(mesh_)
  , places(sources.size())
{
}

std::shared_ptr<const PointLoads::Table> PointLoads::at(const double time)
{
  if (sources.empty())
    return nullptr;
  for (const std::shared_ptr<const Table> &table : recent)
    if (table->time == time)
      return table;
  Table table = {time};
  for (std::size_t s = 0; s < sources.size(); ++s)
  {
    Place &place = places[s];
    if (const Coordinates x = position_of(sources[s], time); place.x != x)
    {
      place = {x, locate(mesh, x)};
      place.count = mesh.communicator.count(place.cells.size());
    }
    std::vector<double> strengths(sources[s].strength.size());
    sources[s].strength.evaluate({1, nullptr, time}, strengths.data());
    for (double &strength : strengths)
      strength /= static_cast<double>(std::max<std::size_t>(place.count, 1));
    for (const auto &[cell, reference] : place.cells)
      table.loads.emplace(cell, Load{reference, strengths});
  }
  if (constexpr std::size_t times_of_a_step = 12; recent.size() == times_of_a_step)
    recent.pop_back();
  return recent.emplace_front(std::make_shared<const Table>(std::move(table)));
}
} // namespace residua
