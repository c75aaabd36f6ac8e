#include "mesh/coarse/point_names.h"
#include "mesh/forest/face_finder.h"

#include <unordered_map>

namespace residua
{
namespace
{
/// Finds faces by the names of their centres.
class SimplexFaces
{
public:
  SimplexFaces(const CoarseMesh &coarse_, const std::vector<Leaf> &leaves_)
    : coarse(coarse_)
    , leaves(leaves_)
    , dim(coarse.dimension())
    , names(coarse)
  {
    sides.reserve(leaves.size() * 2);
    for (unsigned leaf = 0; leaf < leaves.size(); ++leaf)
      for (unsigned face = 0; face < faces_per_cell(dim); ++face)
        if (!is_collapsed(face))
        {
          const FaceSide side = {leaf, face, {}};
          sides.try_emplace(name(centre(leaves[leaf].cell, face)), std::array{side, side})
              .first->second[1] = side;
        }
  }

  std::optional<Face> operator()(const unsigned leaf, const unsigned number) const
  {
    if (is_collapsed(number))
      return std::nullopt;
    const Cell &cell = leaves[leaf].cell;
    const TreePoint middle = centre(cell, number);
    Face face = {Face::Kind::conforming, {leaf, number, {}}, {}};
    bool is_reversed = false;
    for (unsigned outside = 0; outside < faces_per_cell(dim); ++outside)
      if (names.lies_on(middle, whole(middle), outside))
      {
        const CoarseFace &behind = coarse.face(cell.tree, outside);
        if (!behind.neighbor)
          return Face{Face::Kind::boundary, face.inner, {}, behind.boundary};
        face.contact = behind.contact;
        is_reversed = behind.neighbor->orientation.flip[0];
      }

    const auto is_own = [&](const FaceSide &side)
    { return side.cell == leaf && side.face == number; };
    const auto &[first, second] = sides.at(name(middle));
    face.outer = is_own(first) ? second : first;
    if (is_own(face.outer) && !hang(cell, face))
      return std::nullopt;
    face.outer.orientation.flip[0] = face.inner.orientation.flip[0] != is_reversed;
    return face;
  }

private:
  /// Its tag is the level.
  TreePoint centre(const Cell &cell, const unsigned face) const
  {
    TreePoint::Index sum = {};
    for (unsigned k = 0; k < static_cast<unsigned>(dim); ++k)
      sum[k] = dim - k - (vertex_opposite(face) > k ? 1 : 0);
    return TreePoint::in(cell, sum, dim, cell.level());
  }

  std::uint64_t whole(const TreePoint &middle) const
  {
    return static_cast<std::uint64_t>(dim) << middle.tag;
  }
  TreePoint name(const TreePoint &middle) const { return names.of(middle, whole(middle)); }

  /// Half of a longer edge has a vertex of the parent at one end, and that edge's centre at the
  /// other.
  bool hang(const Cell &cell, Face &face) const
  {
    const auto end = [&](const unsigned k)
    {
      const unsigned vertex = vertex_at(corner_of_face(face.inner.face, k));
      return TreePoint::in(cell, {std::min(vertex, 1U), vertex / 2}, 1, cell.level() - 1);
    };
    for (unsigned k = 0; cell.level() > 0 && k < 2; ++k)
      if (end(k).y[0] % 2 == 0 && end(k).y[1] % 2 == 0)
        if (const auto longer = sides.find(name(end(1 - k))); longer != sides.end())
        {
          face.kind = Face::Kind::hanging;
          face.halvings = 1;
          face.inner.orientation.flip[0] = k == 1;
          face.outer = longer->second[0];
          return true;
        }
    return false;
  }

  const CoarseMesh &coarse;
  const std::vector<Leaf> &leaves;
  int dim;
  PointNames names;
  /// A face of one leaf alone has that side twice.
  std::unordered_map<TreePoint, std::array<FaceSide, 2>, TreePoint::Hash> sides;
};
} // namespace

FaceFinder faces_of_simplices(const CoarseMesh &coarse, const std::vector<Leaf> &leaves)
{
  return SimplexFaces(coarse, leaves);
}
} // namespace residua
