#include "problem/point_list.h"

#include "formula/material.h"

namespace residua
{
PointList::PointList(const CoarseMesh &mesh, const Site *sites, const std::size_t count_)
  : dim(mesh.dimension())
  , count(count_)
  , size(static_cast<unsigned>((count + Pack::width - 1) / Pack::width))
  , rows(std::size_t{size} * (2 * dim + 2))
{
  const std::size_t length = std::size_t{size} * Pack::width;
  for (std::size_t i = 0; i < length; ++i)
  {
    const Site &site = sites[std::min(i, count - 1)];
    double *entry = numbers(rows.data()) + i;
    for (int d = 0; d < dim; ++d)
    {
      entry[d * length] = site.x[d];
      entry[(dim + d) * length] = site.normal[d];
    }
    entry[length * 2 * dim] = mesh.material(site.tree).id;
    entry[length * (2 * dim + 1)] = material_tag(mesh.material(site.tree).name);
  }
}

PointBatch<Pack> PointList::at(const double time) const
{
  PointBatch<Pack> batch = {size, time, rows.data(), rows.data() + dim * size};
  batch.material = batch.normal + dim * size;
  return batch;
}

void PointList::append(const Pack *values, const unsigned components, Vector &list) const
{
  for (std::size_t i = 0; i < count; ++i)
    for (unsigned c = 0; c < components; ++c)
      list.push_back(numbers(values + c * size)[i]);
}
} // namespace residua
