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
} // namespace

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
