#pragma once

#include "abaqus_model.h"
#include "line_reader.h"

/// HOHQMesh writes an Abaqus file of straight cells, and adds curves and names in comments.
namespace residua::readers::hohqmesh
{
/// Sides are numbered -x, +x, -y, +y, -z, +z in the cell's own directions.
struct Cell
{
  /// The points of each side in a Chebyshev-Lobatto grid, whose lower direction runs faster. None
  /// for a straight side.
  std::array<std::vector<Coordinates>, 6> sides;
  /// Empty for a side without one.
  std::array<std::string, 6> names;
  Location location;
};

struct Comments
{
  std::size_t degree = 1;
  /// In the order of the elements.
  std::vector<Cell> cells;
};

class CommentParser
{
public:
  explicit CommentParser(const std::string &path)
    : lines(path, "#")
  {
  }

  /// None for a file of another program. The model's elements must hold labels of nodes.
  std::optional<Comments> run(const abaqus::Model &model)
  {
    do
      if (!lines.advance())
        return std::nullopt;
    while (!starts_with(lines.line(), "**") ||
           trimmed(lines.line(), "* \t") != "HOHQMesh boundary information");

    read_degree();
    for (const auto &[label, element] : model.elements)
      read_geometry(label, element);
    for (Cell &cell : comments.cells)
    {
      const Fields names = next_words(side_count, "names of an element's sides");
      for (std::size_t side = 0; side < side_count; ++side)
        if (names[side] != "---")
          cell.names[side] = names[side];
    }
    return std::move(comments);
  }

private:
  std::string_view next_comment(const std::string &expected)
  {
    if (!lines.advance() || !starts_with(lines.line(), "**"))
      lines.fail("HOHQMesh's boundary information is cut off: expected the " + expected + ".");
    return lines.line().substr(2);
  }

  Fields next_words(const std::size_t count, const std::string &expected)
  {
    Fields words = words_of(next_comment(expected));
    if (words.size() != count)
      lines.fail("expected the " + std::to_string(count) + " " + expected +
                 " in HOHQMesh's boundary information, but found " + excerpt(lines.line()) + ".");
    return words;
  }

  void read_degree()
  {
    constexpr std::size_t highest = 12;
    const std::string_view line = next_comment("polynomial degree");
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos)
      lines.fail("expected 'mesh polynomial degree = N', but found " + excerpt(line) + ".");
    comments.degree = lines.number<std::size_t>(words_of(line.substr(equals + 1)), 0);
    if (comments.degree < 1 || comments.degree > highest)
      lines.fail("the polynomial degree must be from 1 to " + std::to_string(highest) +
                 ". Mesh again with such a 'polynomial order'.");
  }

  void read_geometry(const std::size_t label, const abaqus::Element &element)
  {
    const auto dimension = static_cast<std::size_t>(element.kind.dimension);
    if (element.kind.shape != Shape::box || element.nodes.size() != element.kind.corners ||
        dimension < 2 || (side_count != 0 && side_count != 2 * dimension))
      throw InputError(element.location, "with HOHQMesh's boundary information, all elements must "
                                         "be of the type CPS4, or all of the type C3D8.");
    side_count = 2 * dimension;

    const Fields corners = next_words(element.nodes.size(), "corners of an element");
    for (std::size_t corner = 0; corner < corners.size(); ++corner)
      if (lines.number<std::size_t>(corners, corner) != element.nodes[corner])
        lines.fail("HOHQMesh's boundary information does not fit the elements: these are not the "
                   "corners of element " +
                   std::to_string(label) + ".");
    Cell &cell = comments.cells.emplace_back();
    cell.location = lines.location();

    // Unlike the names, the flags and the curves come in HOHQMesh's own order.
    const Nodes order = dimension == 2 ? Nodes{2, 1, 3, 0} : Nodes{2, 3, 4, 1, 5, 0};
    const Fields flags = next_words(side_count, "flags of an element's sides");
    Nodes curved;
    for (std::size_t i = 0; i < side_count; ++i)
      if (flags[i] == "1")
        curved.push_back(order[i]);
      else if (flags[i] != "0")
        lines.fail("expected 1 for a curved side or 0, but found " + excerpt(flags[i]) + ".");
    const std::size_t n = comments.degree + 1;
    for (const std::size_t side : curved)
      while (cell.sides[side].size() < (dimension == 2 ? n : n * n))
        cell.sides[side].push_back(read_point());
  }

  Coordinates read_point()
  {
    const std::string_view line = next_comment("points of a curved side");
    Fields words = words_of(line);
    // A number that fills its columns touches the one before.
    constexpr std::size_t columns = 18;
    if (words.size() < 3 && line.size() >= 3 * columns)
    {
      words.resize(3);
      for (std::size_t d = 0; d < 3; ++d)
        words[d] = trimmed(line.substr(line.size() - (3 - d) * columns, columns));
    }
    if (words.size() != 3)
      lines.fail("expected the 3 coordinates of a point on a curved side, but found " +
                 excerpt(lines.line()) + ".");
    return {lines.number<double>(words, 0), lines.number<double>(words, 1),
            lines.number<double>(words, 2)};
  }

  LineReader lines;
  Comments comments;
  std::size_t side_count = 0;
};
} // namespace residua::readers::hohqmesh
