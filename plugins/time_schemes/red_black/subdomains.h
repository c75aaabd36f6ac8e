#pragma once

#include <residua/method.h>

namespace residua
{
enum class Colour
{
  red,
  black
};

/// Equal parts of the mesh's bounding box, coloured as a checkerboard. A cell belongs to the part
/// that holds its centre.
class Subdomains
{
public:
  Subdomains(const CoarseMesh &mesh, const RedBlackMethod &method);

  unsigned size() const { return counts[0] * counts[1]; }
  unsigned of(const Cell &cell) const;
  Colour colour(const unsigned subdomain) const
  {
    return (subdomain % counts[0] + subdomain / counts[0]) % 2 == 0 ? Colour::red : Colour::black;
  }

  /// Neighbors share a rank, so that each has both colours and little interface.
  int rank(const unsigned subdomain, const int ranks) const
  {
    return static_cast<int>(std::size_t{subdomain} * ranks / size());
  }

  /// The least distance between two interfaces; infinite if there is none.
  double width() const;

private:
  const CoarseMesh &mesh;
  std::array<unsigned, 3> counts;
  std::array<Coordinates, 2> bounds;
};
} // namespace residua
