#include "shared_nodes.h"

#include "entity_degrees.h"

#include <utility>

namespace residua
{
namespace
{
constexpr double negligible = 1e-12;

/// Names the nodes that each cell's values come from, and then finds their owners.
class NodeFinder
{
public:
  NodeFinder(const Space &space_, SharedNodes &result_)
    : space(space_)
    , mesh(space.mesh())
    , coarse(*mesh.coarse)
    , result(result_)
    , names(coarse)
    , entities(space, names)
    , directory(space.ranks())
  {
  }

  void fill_values()
  {

    for (current = 0; current < mesh.owned; ++current)
    {
      const Cell &cell = mesh.cells[current];
      const NodeSet &set = node_set(coarse, space.degree(current));
      result.first_rows.push_back(result.values.starts.size() - 1);
      for (const NodeSet::Node &node : set.nodes)
      {
        add_node({cell, &set, &node}, 1.);
        result.values.starts.push_back(result.values.terms.size());
      }
    }
  }

  /// Whatever a value on such a boundary comes from is fixed; of two boundaries, by the first.
  void fix_boundaries(const std::vector<bool> &fixes)
  {
    for (const Face &face : mesh.faces)
    {
      if (face.kind != Face::Kind::boundary || !fixes[face.boundary])
        continue;
      const Cell &cell = mesh.cells[face.inner.cell];
      const NodeSet &set = node_set(coarse, space.degree(face.inner.cell));
      const std::size_t *start = &result.values.starts[result.first_rows[face.inner.cell]];
      for (std::size_t i = 0; i < set.nodes.size(); ++i)
        for (std::size_t k = start[i];
             CellShape::holds(set.shape.face(face.inner.face), set.nodes[i].entity) &&
             k < start[i + 1];
             ++k)
          if (const unsigned node = result.values.terms[k].node;
              claim(face.boundary) < claims[node])
          {
            claims[node] = claim(face.boundary);
            normals[node] =
                coarse.outward_normal(cell, face.inner.face, to_reference(cell, set.nodes[i].y));
          }
    }
  }

  void number()
  {
    directory.take_least(claims);
    const auto rank = static_cast<std::uint64_t>(space.ranks().rank());
    // Owned before foreign, and free before fixed.
    const auto group = [&](const unsigned node)
    {
      return owner(node) == rank ? std::pair(false, is_fixed(node) ? claims[node] + 1 : 0)
                                 : std::pair(true, owner(node));
    };
    std::vector<unsigned> order(directory.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const unsigned a, const unsigned b) { return group(a) < group(b); });

    std::vector<unsigned> numbers(order.size());
    std::vector<std::uint64_t> at_owner(order.size(), Directory::no_value);
    for (unsigned i = 0; i < order.size(); ++i)
    {
      numbers[order[i]] = i;
      if (owner(order[i]) == rank)
        at_owner[order[i]] = result.owned++;
      result.free += owner(order[i]) == rank && !is_fixed(order[i]) ? 1 : 0;
    }
    for (NodeTable::Term &term : result.values.terms)
      term.node = numbers[term.node];
    directory.take_least(at_owner);
    connect_ranks(order, at_owner);
    describe_owned(order);
  }

private:
  /// A node of an owned cell or of its parent, for some degree.
  struct Place
  {
    Cell cell;
    const NodeSet *set = nullptr;
    const NodeSet::Node *node = nullptr;
  };

  /// Where a shared node was seen: if possible, as the owned cell's own.
  struct Origin
  {
    unsigned cell = 0;
    bool is_in_parent = true;
    const NodeSet::Node *node = nullptr;
  };

  /// The least claim to a node wins it. One that is fixed goes to a rank with that boundary.
  std::uint64_t claim(const std::uint64_t boundary) const
  {
    return boundary * space.ranks().size() + space.ranks().rank();
  }
  std::uint64_t owner(const unsigned node) const { return claims[node] % space.ranks().size(); }
  std::uint64_t boundary(const unsigned node) const { return claims[node] / space.ranks().size(); }
  bool is_fixed(const unsigned node) const { return boundary(node) < coarse.boundaries().size(); }

  bool is_parent(const Cell &cell) const { return cell.level() < mesh.cells[current].level(); }

  /// Adds to the present row the value at a node, times `weight`.
  void add_node(const Place &place, const double weight)
  {
    const auto &[cell, set, node] = place;
    const bool is_inside = node->entity == set->shape.inside;
    if (const auto master =
            is_inside || is_parent(cell) ? std::nullopt : entities.master(cell, node->entity))
      add_point(cell.parent(), *master, to_parent(cell, node->y), weight);
    else if (set->shape.is_side(node->entity) && entities.degree(cell, node->entity) != set->degree)
      add_point(cell, node->entity, node->y, weight);
    else
      add_term(place, weight);
  }

  /// The same for any point of an edge or a face that does not hang.
  void add_point(const Cell &cell, const Entity side, const Coordinates &y, const double weight)
  {
    const NodeSet &set = node_set(coarse, entities.degree(cell, side));
    const std::vector<double> values = set.values_at(y);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (CellShape::holds(side, set.nodes[i].entity) && std::abs(values[i]) > negligible)
        add_node({cell, &set, &set.nodes[i]}, weight * values[i]);
  }

  TreePoint name(const Place &place) const
  {
    const auto &[a, b, c] = place.node->index;
    const auto degree = static_cast<std::uint64_t>(place.set->degree);
    if (CellShape::is_vertex(place.node->entity))
      return names.of_vertex(place.cell, {2 * a / degree, 2 * b / degree, 2 * c / degree});
    return names.of(TreePoint::in(place.cell, place.node->index, degree,
                                  place.cell.level() * longest_line + place.set->degree),
                    degree << place.cell.level());
  }

  void add_term(const Place &place, const double weight)
  {
    const unsigned node = directory.add(name(place));
    if (node == origins.size())
    {
      origins.push_back({current, true, place.node});
      claims.push_back(Directory::no_value);
    }
    if (origins[node].is_in_parent && !is_parent(place.cell))
    {
      origins[node] = {current, false, place.node};
      claims[node] = claim(coarse.boundaries().size());
    }
    std::vector<NodeTable::Term> &terms = result.values.terms;
    const auto same = std::find_if(terms.begin() + result.values.starts.back(), terms.end(),
                                   [&](const NodeTable::Term &term) { return term.node == node; });
    if (same != terms.end())
      same->weight += weight;
    else
      terms.push_back({node, weight});
  }

  void connect_ranks(const std::vector<unsigned> &order, const std::vector<std::uint64_t> &at_owner)
  {
    const std::vector<int> firsts =
        starts_of(gather_all(space.ranks(), std::vector{static_cast<int>(result.free)}));
    std::vector<int> counts(space.ranks().size());
    std::vector<unsigned> borrowed;
    for (const unsigned node : order)
    {
      if (result.global.size() >= result.owned)
      {
        ++counts[owner(node)];
        borrowed.push_back(static_cast<unsigned>(at_owner[node]));
      }
      result.global.push_back(
          is_fixed(node) ? -1 : firsts[owner(node)] + static_cast<int>(at_owner[node]));
    }
    result.lent = result.route.emplace(space.ranks(), counts).send(borrowed.data());
  }

  void describe_owned(const std::vector<unsigned> &order)
  {
    std::vector<std::pair<std::size_t, NodeTable::Term>> sources;
    for (unsigned i = 0; i < result.owned; ++i)
    {
      const auto [index, is_in_parent, node] = origins[order[i]];
      const Cell cell = is_in_parent ? mesh.cells[index].parent() : mesh.cells[index];
      Site &site = result.sites.emplace_back(
          Site{coarse.map(cell, to_reference(cell, node->y)).x, cell.tree});
      if (i >= result.free)
      {
        site.boundary = static_cast<unsigned>(boundary(order[i]));
        site.normal = normals.at(order[i]);
        continue;
      }
      const std::vector<double> values = node_set(coarse, space.degree(index)).values_at(node->y);
      for (std::size_t k = 0; k < values.size(); ++k)
        if (std::abs(values[k]) > negligible)
          sources.push_back({result.first_rows[index] + k, {i, values[k]}});
    }
    std::stable_sort(sources.begin(), sources.end(),
                     [](const auto &a, const auto &b) { return a.first < b.first; });
    std::vector<std::size_t> &starts = result.sources.starts;
    starts.assign(result.values.starts.size(), 0);
    for (const auto &[row, term] : sources)
    {
      ++starts[row + 1];
      result.sources.terms.push_back(term);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
  }

  const Space &space;
  const LocalMesh &mesh;
  const CoarseMesh &coarse;
  SharedNodes &result;
  const PointNames names;
  const EntityDegrees entities;
  Directory directory;
  unsigned current = 0;

  // By the directory's numbers.
  std::vector<Origin> origins;
  std::vector<std::uint64_t> claims;
  std::unordered_map<unsigned, Coordinates> normals;
};
} // namespace

SharedNodes::SharedNodes(const Space &space, const std::vector<bool> &fixes)
{
  NodeFinder finder(space, *this);
  finder.fill_values();
  finder.fix_boundaries(fixes);
  finder.number();
}
} // namespace residua
