#include "problem/sample_sites.h"

#include <algorithm>
#include <cmath>

namespace residua
{
SampleSites::SampleSites(const LocalMesh &mesh_, const unsigned wanted)
  : mesh(mesh_)
{
  const auto cells = static_cast<double>(mesh.communicator.count(mesh.owned));
  line.resize(std::clamp(static_cast<int>(std::pow(wanted / cells, 1. / mesh.dimension())), 1, 64));
  for (std::size_t i = 0; i < line.size(); ++i)
    line[i] = (static_cast<double>(i) + 0.38196601125) / static_cast<double>(line.size());
}

std::vector<Site> SampleSites::inside(const unsigned most_cells) const
{
  std::vector<Site> sites;
  std::vector<MappedPoint> mapped;
  for (unsigned cell = 0; cell < mesh.owned; cell += mesh.owned / most_cells * 2 + 1)
  {
    mesh.coarse->map(mesh.cells[cell], {line, line, line}, mapped);
    for (const MappedPoint &point : mapped)
      sites.push_back({point.x, mesh.cells[cell].tree});
  }
  return sites;
}

std::vector<Site> SampleSites::on_boundary(const unsigned boundary) const
{
  return on_faces([&](const Face &face)
                  { return face.kind == Face::Kind::boundary && face.boundary == boundary; });
}

std::vector<Site> SampleSites::on_contact(const unsigned contact) const
{
  return on_faces([&](const Face &face) { return face.contact == contact; });
}

std::vector<Site> SampleSites::on_faces(const std::function<bool(const Face &)> &is_wanted) const
{
  std::vector<Site> sites;
  for (const Face &face : mesh.faces)
    for (std::size_t i = 0; is_wanted(face) && i < line.size(); ++i)
    {
      const Cell &cell = mesh.cells[face.inner.cell];
      Coordinates reference = {line[i], line[(3 * i + 1) % line.size()], line[line.size() - 1 - i]};
      reference[face.inner.face / 2] = face.inner.face % 2;
      sites.push_back({mesh.coarse->map(cell, reference).x, cell.tree, face.boundary,
                       mesh.coarse->outward_normal(cell, face.inner.face, reference)});
    }
  return sites;
}
} // namespace residua
