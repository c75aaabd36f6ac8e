#include "line_reader.h"
#include "node_order.h"
#include "skipped.h"

#include <map>
#include <set>

namespace
{
using namespace residua;
using namespace residua::readers;

class Su2File
{
public:
  explicit Su2File(const std::string &path)
    : lines(path, "%")
  {
  }

  MeshDescription read()
  {
    bool skipping = false;
    while (lines.advance())
    {
      const std::size_t equals = lines.line().find('=');
      if (equals != std::string_view::npos)
        skipping = !read_section(std::string(trimmed(lines.line().substr(0, equals))),
                                 trimmed(lines.line().substr(equals + 1)));
      else if (!skipping)
        lines.fail("expected a keyword such as 'NELEM=', but found " + excerpt(lines.line()) +
                   ". Is the count of the section before too low?");
    }
    check_completeness();
    if (mesh.dimension == 2)
      for (Coordinates &node : mesh.nodes)
        node[2] = 0; // It held the optional index.
    mesh.skipped = skipped.phrases();
    return std::move(mesh);
  }

private:
  /// False for a section that says nothing about the mesh, such as an FFD box.
  bool read_section(const std::string &keyword, const std::string_view value)
  {
    const std::string key = lower_case(keyword);
    const auto count = [&] { return lines.number<std::size_t>(words_of(value), 0); };
    const bool repeated = !seen.insert(key).second;
    if ((key == "nzone" && count() > 1) || (repeated && key == "ndime"))
      lines.fail("the file has several zones. Save each zone as a file of its own.");
    if (repeated && (key == "nelem" || key == "npoin" || key == "nmark"))
      lines.fail("this is a second " + keyword + " section.");

    if (key == "ndime")
    {
      if (count() != 2 && count() != 3)
        lines.fail("NDIME must be 2 or 3.");
      mesh.dimension = static_cast<int>(count());
    }
    else if (key == "nelem")
      read_cells(count());
    else if (key == "npoin")
      read_nodes(count());
    else if (key == "nmark")
      announced_markers = count();
    else if (key == "marker_tag")
      mesh.boundaries.push_back(
          {static_cast<int>(mesh.boundaries.size()) + 1, std::string(trimmed(value, "\"'"))});
    else if (key == "marker_elems")
      read_faces(count());
    else
    {
      // An FFD box has a dozen keywords.
      if (starts_with(key, "ffd_") || starts_with(key, "bspline_"))
        skipped.add("keywords", "FFD_*");
      else if (key != "nzone" && key != "izone")
        skipped.add("keywords", keyword);
      return false;
    }
    return true;
  }

  void read_nodes(const std::size_t count)
  {
    while (mesh.nodes.size() < count)
    {
      const Fields words = lines.next_words("a point");
      if (words.size() < 3 && !first_plane_point)
        first_plane_point = lines.location();
      mesh.nodes.push_back({lines.number<double>(words, 0), lines.number<double>(words, 1),
                            words.size() > 2 ? lines.number<double>(words, 2) : 0});
    }
  }

  void read_cells(const std::size_t count)
  {
    while (mesh.cells.size() < count)
      mesh.cells.push_back(cell_of(read_element(mesh.cells.size(), 0), mesh));
  }

  void read_faces(const std::size_t count)
  {
    if (++complete_markers != mesh.boundaries.size())
      lines.fail("each MARKER_ELEMS must follow one MARKER_TAG.");
    // The ghost points of a partitioned or periodic mesh.
    if (mesh.boundaries.back().name == "SEND_RECEIVE")
      lines.fail("the mesh has ghost cells (SEND_RECEIVE). Use the mesh that it was made from.");
    for (std::size_t face = 0; face < count; ++face)
      mesh.faces.push_back({read_element(face, 1).corners(), mesh.boundaries.size() - 1});
  }

  /// The last two digits of a type are its shape. The two before are its order less 1, and any
  /// before those are about the degree of the solution.
  const NodeOrder &order_of(const Fields &words, const std::size_t label)
  {
    static const std::map<int, CellKind> kinds = {{3, interval},      {5, triangle},
                                                  {9, quadrilateral}, {10, tetrahedron},
                                                  {12, hexahedron},   {13, prism}};
    constexpr int pyramid_type = 14;

    const int type = lines.number<int>(words, 0);
    if (type % 100 == pyramid_type)
      lines.fail(pyramid_refusal(label));
    const auto found = kinds.find(type % 100);
    if (found == kinds.end())
      lines.fail("there is no element type " + std::to_string(type) + ".");
    if (type > 10000)
      skipped.count("degrees of the solution in the types of elements");
    const int order = type % 10000 / 100 + 1;
    lines.field(words, order); // Before up to a million nodes are laid out.
    const auto [entry, is_new] = orders.try_emplace(type % 10000);
    if (is_new)
      entry->second =
          order == 1 ? linear_order(found->second) : lexicographic_order(found->second, order);
    return entry->second;
  }

  Element read_element(const std::size_t label, const int codimension)
  {
    const Fields words = lines.next_words("an element");
    const NodeOrder &order = order_of(words, label);
    first_use_of_dimension.try_emplace(order.kind.dimension + codimension, lines.location());

    Nodes nodes(order.size());
    for (std::size_t node = 0; node < nodes.size(); ++node)
    {
      nodes[node] = lines.number<std::size_t>(words, node + 1);
      if (nodes[node] > highest_node)
      {
        highest_node = nodes[node];
        line_of_highest_node = lines.location().line;
      }
    }
    return {&order, std::move(nodes), label};
  }

  /// Sections come in any order, so they are compared at the end.
  void check_completeness() const
  {
    for (const std::string keyword : {"NDIME", "NELEM", "NPOIN", "NMARK"})
      if (seen.count(lower_case(keyword)) == 0)
        lines.fail("the file is empty, cut off or not an SU2 mesh: it has no " + keyword + ".");
    if (complete_markers != announced_markers)
      lines.fail("the file is cut off, or NMARK is wrong: it announces " +
                 std::to_string(announced_markers) + " markers, but there are " +
                 std::to_string(complete_markers) + ".");
    if (mesh.cells.empty())
      lines.fail("the mesh has no cells.");
    for (const auto &[dimension, location] : first_use_of_dimension)
      if (dimension != mesh.dimension)
        throw InputError(location, "an element of this type does not belong here when NDIME is " +
                                       std::to_string(mesh.dimension) + ".");
    if (mesh.dimension == 3 && first_plane_point)
      throw InputError(*first_plane_point, "the point needs three coordinates.");
    if (highest_node >= mesh.nodes.size())
      throw InputError({lines.location().file, line_of_highest_node},
                       "there is no point " + std::to_string(highest_node) + ": the file has " +
                           std::to_string(mesh.nodes.size()) + ", counted from 0.");
  }

  LineReader lines;
  MeshDescription mesh;
  Skipped skipped;
  std::set<std::string> seen;
  std::map<int, NodeOrder> orders;
  std::size_t announced_markers = 0;
  std::size_t complete_markers = 0;
  std::size_t highest_node = 0;
  unsigned line_of_highest_node = 0;
  std::map<int, Location> first_use_of_dimension;
  std::optional<Location> first_plane_point;
};

class Su2 : public MeshReader
{
public:
  explicit Su2(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override { return extension_of(path) == ".su2"; }

  MeshDescription read(const std::string &path) const override { return Su2File(path).read(); }
};
} // namespace

RESIDUA_PLUGIN(Su2, "su2", "SU2's .su2 files with one zone.")
