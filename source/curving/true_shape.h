#pragma once

#include <residua/mesh.h>

#include <functional>

namespace residua
{
/// The smooth surfaces, in 2D curves, that the faces of a mesh stand for.
class TrueShape
{
public:
  /// A face on the outline, between two materials, or in a group.
  struct Face
  {
    std::vector<Coordinates> corners;
    Coordinates normal = {};
    /// Indices into the description's boundaries.
    std::vector<std::size_t> groups;
    bool is_outline = true;
  };

  struct Foot
  {
    Coordinates x = {};
    /// Of length 1, to either side.
    Coordinates normal = {};
  };

  using Projection = std::function<Coordinates(const Coordinates &)>;

  virtual ~TrueShape() = default;

  /// Empty for a face that is to stay as it is. May throw InputError.
  virtual std::optional<unsigned> surface_of(const Face &face) const = 0;

  /// The nearest point, or one about as near that depends smoothly on x.
  virtual Foot foot(unsigned surface, const Coordinates &x) const = 0;

  /// Onto the curve in which two surfaces meet, if one is known that passes through these points.
  virtual Projection crease(const std::array<unsigned, 2> & /*surfaces*/,
                            const std::vector<Coordinates> & /*points*/) const
  {
    return nullptr;
  }

  /// The places of the surfaces in that box on which surface_of() has found no face.
  virtual std::vector<std::string> unmet_within(const std::array<Coordinates, 2> & /*box*/) const
  {
    return {};
  }

  /// A sentence on where it lies, for a user whose mesh lies elsewhere.
  virtual std::string extent() const { return ""; }
};

/// A second base for a MeshReader whose files can serve as `Mesh/Geometry`.
class ShapeReader
{
public:
  virtual ~ShapeReader() = default;

  /// Throws InputError for a faulty file.
  virtual std::unique_ptr<TrueShape> read_shape(const std::string &path) const = 0;
};
} // namespace residua
