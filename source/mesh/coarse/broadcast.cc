#include "mesh/coarse/broadcast.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

namespace residua
{
namespace
{
/// The same calls write bytes on rank 0, and read them on the others.
class Parcel
{
public:
  template <typename... Values>
  void pass(Values &...values)
  {
    (pass_one(values), ...);
  }

  void send(const Communicator &ranks)
  {
    bytes.resize(ranks.count(bytes.size()));
    constexpr std::size_t most = 1 << 30;
    for (std::size_t first = 0; first < bytes.size(); first += most)
      MPI_Bcast(&bytes[first], static_cast<int>(std::min(most, bytes.size() - first)), MPI_BYTE, 0,
                ranks.handle());
    reads = true;
  }

private:
  template <typename Value>
  void pass_one(Value &value)
  {
    if constexpr (std::is_trivially_copyable_v<Value>)
    {
      bytes.resize(std::max(bytes.size(), next + sizeof value));
      if (reads)
        std::memcpy(&value, &bytes[next], sizeof value);
      else
        std::memcpy(&bytes[next], &value, sizeof value);
      next += sizeof value;
    }
    else
    {
      std::size_t size = value.size();
      pass_one(size);
      value.resize(size);
      for (auto &entry : value)
        pass_one(entry);
    }
  }

  void pass_one(MeshDescription::Group &group) { pass(group.id, group.name); }
  void pass_one(MeshDescription::NodeLayout &layout) { pass(layout.order, layout.reference_nodes); }
  void pass_one(MeshDescription::Face &face) { pass(face.nodes, face.boundary); }

  void pass_one(MeshDescription::Cell &cell)
  {
    auto &[nodes, label, shape, material, layout, deviation] = cell;
    pass(nodes, label, shape, material, layout, deviation);
  }

  void pass_one(MeshDescription &mesh)
  {
    auto &[dimension, nodes, cells, faces, boundaries, materials, layouts, seams, skipped,
           remarks] = mesh;
    pass(dimension, nodes, cells, faces, boundaries, materials, layouts, seams, skipped, remarks);
  }

  std::vector<char> bytes;
  std::size_t next = 0;
  bool reads = false;
};
} // namespace

void broadcast(MeshDescription &description, const Communicator &ranks)
{
  Parcel parcel;
  if (ranks.rank() == 0)
    parcel.pass(description);
  parcel.send(ranks);
  if (ranks.rank() > 0)
    parcel.pass(description);
}
} // namespace residua
