#include "mesh/coarse/tree_search.h"

#include "mesh/coarse/preimage.h"
#include "mesh/simplex.h"

namespace residua
{
namespace
{
std::vector<OrientedBox> boxes_of(const CoarseMesh &mesh)
{
  std::vector<OrientedBox> boxes;
  boxes.reserve(mesh.size());
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
  {
    const Corners corners = mesh.corners(tree);
    Enclosure enclosure(axes_along_edges(corners, mesh.dimension()), corners[0]);
    for (const Coordinates &point : corners)
      enclosure.add(point);
    for (const Coordinates &point : mesh.curve(tree))
      enclosure.add(point);
    // Between its points, a curved cell bulges a little further.
    for (double &reach : boxes.emplace_back(enclosure.box()).reach)
      reach *= mesh.order(tree) > 1 ? 1.3 : 1. + 1e-10;
  }
  return boxes;
}

Coordinates centre_of(const CoarseMesh &mesh)
{
  return {0.5, mesh.dimension() > 1 ? 0.5 : 0., mesh.dimension() > 2 ? 0.5 : 0.};
}

OrientedBox cube_around(const Coordinates &x, const double reach)
{
  return {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, x, {reach, reach, reach}};
}

double distance_to(const OrientedBox &box, const Coordinates &x)
{
  const Coordinates offset = difference(x, box.centre);
  double square = 0.;
  for (unsigned d = 0; d < 3; ++d)
    if (const double beyond = std::abs(dot(offset, box.axes[d])) - box.reach[d]; beyond > 0.)
      square += beyond * beyond;
  return std::sqrt(square);
}

/// The multiples of the axes that add up to a vector.
Coordinates in_axes(std::array<Coordinates, 3> axes, const Coordinates &vector, const int dimension)
{
  for (int k = dimension; k < 3; ++k)
    axes[k] = {0., k == 1 ? 1. : 0., k == 2 ? 1. : 0.};
  const double volume = dot(axes[0], cross(axes[1], axes[2]));
  Coordinates multiples = {};
  for (int k = 0; k < dimension; ++k)
    multiples[k] = dot(vector, cross(axes[(k + 1) % 3], axes[(k + 2) % 3])) / volume;
  return multiples;
}

/// Newton's step, cut back to the cell, and then moves along each axis that come nearer still.
Coordinates step_towards(const Coordinates &x, const MappedPoint &mapped, const Coordinates &xi,
                         const Coordinates &upper, const int dimension)
{
  Coordinates next = xi;
  Coordinates rest = difference(x, mapped.x);
  const Coordinates whole = in_axes(mapped.axes, rest, dimension);
  const auto move = [&](const int axis, const double step)
  {
    const double allowed = std::clamp(next[axis] + step, 0., upper[axis]) - next[axis];
    next[axis] += allowed;
    rest = moved(rest, -allowed, mapped.axes[axis]);
  };
  for (int axis = 0; axis < dimension; ++axis)
    move(axis, whole[axis]);
  constexpr int sweeps = 10;
  for (int i = 0; i < sweeps * dimension; ++i)
  {
    const Coordinates &along = mapped.axes[i % dimension];
    move(i % dimension, dot(rest, along) / dot(along, along));
  }
  return next;
}

PointInTree nearest_in(const CoarseMesh &mesh, const std::uint32_t tree, const Coordinates &x)
{
  const Cell root = mesh.root(tree);
  // The map of a simplex is singular on its collapsed faces.
  const double end = root.is_simplex ? 1. - 1e-6 : 1.;
  Coordinates xi = centre_of(mesh);
  constexpr int steps = 5;
  for (int i = 0; i < steps; ++i)
    xi = step_towards(x, mesh.map(root, xi), xi, {1., end, end}, mesh.dimension());
  return {tree, to_straight(root, xi)};
}

/// The straight coordinates of any point, by a cell whose map from those is affine.
Coordinates affine_preimage(const CoarseMesh &mesh, const std::uint32_t tree, const Coordinates &x)
{
  const int dimension = mesh.dimension();
  const bool is_simplex = mesh.has_simplices();
  const auto corner = [&](const unsigned number) -> const Coordinates &
  { return mesh.nodes()[mesh.corner_nodes(tree)[number]]; };
  std::array<Coordinates, 3> axes = {};
  for (int k = 0; k < dimension; ++k)
    axes[k] = difference(corner(1U << k), corner(is_simplex ? corner_at(k) : 0));
  return in_axes(axes, difference(x, corner(0)), dimension);
}

/// Newton's method in a box from a point nearby. Empty if it leaves the cell, or is slow.
std::optional<Coordinates> preimage_near(const CoarseMesh &mesh, PointInTree guess,
                                         const Coordinates &x)
{
  const int dimension = mesh.dimension();
  constexpr int most_steps = 6;
  for (int i = 0; i < most_steps; ++i)
  {
    const MappedPoint mapped = mesh.map(mesh.root(guess.tree), guess.y);
    const Coordinates step = in_axes(mapped.axes, difference(x, mapped.x), dimension);
    guess.y = moved(guess.y, 1., step);
    if (!std::all_of(guess.y.begin(), guess.y.end(),
                     [](const double y) { return y >= 0. && y <= 1.; }))
      break;
    // The next step would be about its square.
    if (length(step) < 1e-8)
      return guess.y;
  }
  return std::nullopt;
}
} // namespace

TreeSearch::TreeSearch(const CoarseMesh &mesh_)
  : mesh(mesh_)
  , boxes(boxes_of(mesh))
{
}

std::optional<PointInTree> TreeSearch::within(const PointInTree &guess, const Coordinates &x) const
{
  const std::uint32_t tree = guess.tree;
  if (distance_to(boxes.boxes()[tree], x) > 0.)
    return std::nullopt;
  if (mesh.has_simplices() ? mesh.order(tree) == 1 : mesh.is_affine(tree))
  {
    const Coordinates y = affine_preimage(mesh, tree, x);
    double depth = 1.;
    for (int k = 0; k < mesh.dimension(); ++k)
      depth = std::min({depth, y[k], (mesh.has_simplices() && k > 0 ? y[k - 1] : 1.) - y[k]});
    // Next to a face, round-off must be weighed.
    if (depth >= 0. || depth < -1e-4)
      return depth >= 0. ? std::optional(PointInTree{tree, y}) : std::nullopt;
  }
  else if (!mesh.has_simplices())
    if (const std::optional<Coordinates> y = preimage_near(mesh, guess, x))
      return PointInTree{tree, *y};
  if (const std::optional<Preimage> preimage = invert(mesh, tree, x))
    return PointInTree{tree, preimage->y};
  return std::nullopt;
}

std::optional<PointInTree> TreeSearch::holder(const Coordinates &x) const
{
  std::optional<PointInTree> found;
  for (auto *last = recent.begin(); last != recent.end(); ++last)
    if ((found = within(*last, x)))
    {
      *last = *found;
      std::rotate(recent.begin(), last, last + 1);
      return found;
    }
  boxes.for_each_near(cube_around(x, 0.),
                      [&](const std::uint32_t tree)
                      {
                        if (!found)
                          found = within({tree, centre_of(mesh)}, x);
                      });
  if (found)
  {
    recent.back() = *found;
    std::rotate(recent.begin(), recent.end() - 1, recent.end());
  }
  return found;
}

std::optional<PointInTree>
TreeSearch::nearest(const Coordinates &x, const double reach,
                    const std::function<bool(std::uint32_t)> &accepts) const
{
  std::optional<PointInTree> found;
  // A wide search would meet many cells, so it starts narrow.
  constexpr int widenings = 12;
  for (int left = widenings; left >= 0 && !found; --left)
  {
    double least = std::ldexp(reach, -left);
    boxes.for_each_near(cube_around(x, least),
                        [&](const std::uint32_t tree)
                        {
                          if (distance_to(boxes.boxes()[tree], x) > least || !accepts(tree))
                            return;
                          const PointInTree point = nearest_in(mesh, tree, x);
                          if (const double own = distance(position(point), x); own <= least)
                          {
                            least = own;
                            found = point;
                          }
                        });
  }
  return found;
}

Coordinates TreeSearch::position(const PointInTree &point) const
{
  const Cell root = mesh.root(point.tree);
  return mesh.map(root, to_reference(root, point.y)).x;
}

double TreeSearch::width(const std::uint32_t tree) const
{
  return 2. * boxes.boxes()[tree].reach[0];
}
} // namespace residua
