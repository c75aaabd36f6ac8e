#include "solver/vertices.h"

#include "mesh/coarse/face_nodes.h"
#include "mesh/coarse/signed_sets.h"
#include "mesh/forest/ghost_exchange.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <unordered_map>

namespace residua
{
namespace
{
/// The corners of the owned and the ghost cells, cell after cell, as sets of those that coincide.
class CornerSets
{
public:
  explicit CornerSets(const LocalMesh &mesh_)
    : mesh(mesh_)
    , corners(corners_per_cell(mesh.dimension()))
    , firsts(mesh.cells.size() * corners)
  {
    SignedSets sets(firsts.size());
    const auto entry = [&](const FaceSide &side, const unsigned corner)
    { return side.cell * corners + corner_of_side(side, corner); };
    for (const Face &face : mesh.faces)
      for (unsigned corner = 0; face.kind != Face::Kind::boundary && corner < corners / 2;
           corner += 1U << face.halvings)
        sets.join(entry(face.inner, corner), entry(face.outer, corner), false);
    for (std::uint32_t i = 0; i < firsts.size(); ++i)
      firsts[i] = sets.root(i).member;
  }

  /// Gives each of the owned cells' corners the least value at its point, on any rank.
  template <typename Value>
  void spread_least(std::vector<Value> &values) const
  {
    const std::size_t owned = values.size();
    values.resize(firsts.size(), std::numeric_limits<Value>::max());
    for (bool is_unsettled = true; is_unsettled;)
    {
      for (std::size_t i = 0; i < firsts.size(); ++i)
        values[firsts[i]] = std::min(values[firsts[i]], values[i]);
      for (std::size_t i = 0; i < owned; ++i)
        values[i] = values[firsts[i]];
      exchange(
          mesh, [&](const std::size_t cell) { return cell * corners; }, values.data(),
          values.data() + owned);
      is_unsettled = false;
      for (std::size_t i = owned; i < firsts.size(); ++i)
        is_unsettled = is_unsettled || (firsts[i] < owned && values[i] < values[firsts[i]]);
      is_unsettled = mesh.communicator.any(is_unsettled);
    }
    values.resize(owned);
  }

private:
  const LocalMesh &mesh;
  unsigned corners;
  /// Of each corner's set.
  std::vector<std::uint32_t> firsts;
};

std::vector<bool> corners_at_jumps(const CornerSets &sets, const std::vector<double> &stiffnesses,
                                   const unsigned corners)
{
  std::vector<float> least;
  std::vector<float> minus_greatest;
  for (const double stiffness : stiffnesses)
  {
    const auto size = static_cast<float>(std::log2(std::max(stiffness, 1e-300)));
    least.insert(least.end(), corners, size);
    minus_greatest.insert(minus_greatest.end(), corners, -size);
  }
  sets.spread_least(least);
  sets.spread_least(minus_greatest);
  const double jump = std::log2(200.);
  std::vector<bool> at_jump(least.size());
  for (std::size_t i = 0; i < at_jump.size(); ++i)
    at_jump[i] = -minus_greatest[i] - least[i] > jump;
  return at_jump;
}
} // namespace

/// A vertex belongs to the first of its corners.
Vertices::Vertices(const LocalMesh &mesh, const std::vector<double> &stiffnesses)
  : cells(mesh.owned)
  , is_split(mesh.owned)
{
  const unsigned corners = corners_per_cell(mesh.dimension());
  const CornerSets sets(mesh);
  const std::vector<bool> at_jump = corners_at_jumps(sets, stiffnesses, corners);
  std::vector<std::size_t> numbers(at_jump.size());
  const std::size_t first_corner = mesh.communicator.count_before(numbers.size());
  std::iota(numbers.begin(), numbers.end(), first_corner);
  sets.spread_least(numbers);
  const auto is_own = [&](const std::size_t i)
  { return at_jump[i] || numbers[i] == first_corner + i; };
  for (std::size_t i = 0; i < numbers.size(); ++i)
    owned += is_own(i) ? 1 : 0;
  const std::size_t first = mesh.communicator.count_before(owned);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = is_own(i) ? global.emplace_back(first + global.size())
                           : std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> shared = numbers;
  sets.spread_least(shared);

  std::unordered_map<std::size_t, unsigned> foreign;
  for (std::size_t i = 0; i < numbers.size(); ++i)
  {
    const std::size_t number = at_jump[i] ? numbers[i] : shared[i];
    const bool is_owned = number >= first && number < first + owned;
    if (!is_owned && foreign.try_emplace(number, global.size()).second)
      global.push_back(number);
    cells[i / corners][i % corners] = is_owned ? number - first : foreign[number];
    if (at_jump[i])
      is_split[i / corners] = 1;
  }
  append_ghosts(mesh, is_split);
}
} // namespace residua
