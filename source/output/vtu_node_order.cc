#include "output/vtu_node_order.h"

#include <array>
#include <string_view>

namespace residua
{
namespace
{
/// VTK lists corners, edges, faces and the interior. A letter says, for x, y and z, whether the
/// part lies at 0, at 1 or in between.
constexpr std::array<std::string_view, 27> hexahedron_parts = {
    "000", "100", "110", "010", "001", "101", "111", "011",                             //
    "*00", "1*0", "*10", "0*0", "*01", "1*1", "*11", "0*1", "00*", "10*", "11*", "01*", //
    "0**", "1**", "*0*", "*1*", "**0", "**1", "***"};

using Weights = std::array<int, 4>;

/// Appends the vertices, the edges and the faces of a triangle or tetrahedron, and then its inside
/// as a smaller one.
void append_simplex(const std::vector<int> &vertices, const int order, Weights base,
                    std::vector<Weights> &nodes)
{
  const auto append = [&](const int from, const int to, const int step)
  {
    nodes.push_back(base);
    nodes.back()[vertices[from]] += order - step;
    nodes.back()[vertices[to]] += step;
  };
  const auto count = static_cast<int>(vertices.size());
  for (int k = 0; order >= 0 && k < (order > 0 ? count : 1); ++k)
    append(k, k, 0);
  for (int edge = 0; edge < count * (count - 1) / 2; ++edge)
    for (int step = 1; step < order; ++step)
      append(edge % 3, edge < 3 ? (edge + 1) % 3 : 3, step);
  const auto append_inside = [&](const std::vector<int> &of)
  {
    Weights inner = base;
    for (const int vertex : of)
      ++inner[vertex];
    if (order >= static_cast<int>(of.size()))
      append_simplex(of, order - static_cast<int>(of.size()), inner, nodes);
  };
  if (count == 4)
    for (const std::vector<int> &face : {std::vector{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}})
      append_inside(face);
  append_inside(vertices);
}
} // namespace

std::vector<std::array<int, 4>> vtk_simplex_nodes(const int dimension, const int order)
{
  std::vector<Weights> nodes;
  append_simplex(dimension == 2 ? std::vector{0, 1, 2} : std::vector{0, 1, 2, 3}, order, {}, nodes);
  return nodes;
}

std::vector<int> vtk_node_order(const int dimension, const int order)
{
  const auto first = [&](const char letter) { return letter == '*' ? 1 : (letter - '0') * order; };
  const auto last = [&](const char letter) { return letter == '*' ? order - 1 : first(letter); };

  std::vector<int> nodes;
  for (const std::string_view part : hexahedron_parts)
    // A quadrilateral is ordered like the face z = 0, and a curve like the edge y = z = 0.
    if (part.find_first_not_of('0', dimension) == std::string_view::npos)
      for (int k = first(part[2]); k <= last(part[2]); ++k)
        for (int j = first(part[1]); j <= last(part[1]); ++j)
          for (int i = first(part[0]); i <= last(part[0]); ++i)
            nodes.push_back(i + (order + 1) * (j + (order + 1) * k));
  return nodes;
}
} // namespace residua
