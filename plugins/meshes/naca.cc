#include "curved_blocks.h"

namespace
{
using namespace residua;

/// A four-digit section of chord 1, with the nose at the origin and a closed trailing edge.
class Section
{
public:
  explicit Section(const int digits)
    : camber(0.01 * std::floor(digits / 1000.))
    , crest(0.1 * (digits / 100 % 10))
    , thickness(0.01 * (digits % 100))
  {
  }

  /// s runs from -1 at the trailing edge along the lower side to 0 at the nose, and on to 1.
  PlanePoint at(const double s) const
  {
    if (std::abs(s) == 1.)
      return 1.;
    const double x = s * s;
    const double half =
        5. * thickness *
        (0.2969 * std::abs(s) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
    const PlanePoint tangent(1., 2. * bend(x) * (crest - x));
    return mean_line(x) + PlanePoint(0., std::copysign(half, s)) * tangent / std::abs(tangent);
  }

  /// The focus of the parabola that fits the nose.
  PlanePoint focus() const
  {
    const PlanePoint tangent(1., 2. * bend(0.) * crest);
    return 0.55 * thickness * thickness * tangent / std::abs(tangent);
  }

  const double camber;
  const double crest;
  const double thickness;

private:
  double bend(const double x) const { return camber / std::pow(x < crest ? crest : 1. - crest, 2); }
  PlanePoint mean_line(const double x) const
  {
    return {x, camber - bend(x) * (x - crest) * (x - crest)};
  }
};

/// The ends of cells that grow evenly from `first_size`; all are equal if that is too large.
std::vector<double> growing(const double first, const double last, const int cells,
                            const double first_size)
{
  double low = 1.;
  double high = 100.;
  for (int step = 0; step < 40; ++step)
  {
    const double growth = (low + high) / 2;
    (spaced(first, last, cells, growth)[1] - first > first_size ? low : high) = growth;
  }
  return spaced(first, last, cells, low);
}

/// A C-shaped mesh in sheared parabolic coordinates: the square root unfolds the section and its
/// wake into a low hill, above which the mesh lines go straight up.
class Naca : public BlockGenerator
{
public:
  explicit Naca(Parameters &parameters)
    : BlockGenerator(parameters, {"wall", "far-field"})
    , section(read_digits(parameters))
    , scale(parameters.positive("Chord", 1., "The length of the section."))
    , far(parameters.positive("Far field", 100.,
                              "The least distance to the outer boundary, in chords."))
    , first_layer(parameters.positive(
          "First layer", 0.01, "The height of the cells at the wall, at mid-chord and in chords."))
    , along(parameters.integer("Cells along", 10, 2, 300, "On each side of the section."))
    , wake(parameters.integer("Cells in wake", 10, 1, 300,
                              "From the trailing edge to the far field."))
    , layers(parameters.integer("Layers", 12, 1, 100, "From the wall to the far field."))
  {
    if (far < 2.)
      parameters.reject("Far field", "the far field must be at least 2 chords away.");
  }

private:
  static int read_digits(Parameters &parameters)
  {
    const std::string text = parameters.text(
        "Digits", "0012",
        "The camber in per cent, its place in tenths, and the thickness in per cent.");
    const bool are_digits =
        text.size() == 4 && text.find_first_not_of("0123456789") == std::string::npos;
    if (are_digits && text.substr(2) != "00" && (text[0] == '0' || text[1] != '0'))
      return std::stoi(text);
    parameters.reject("Digits", "expected four digits such as 0012 or 2412, with a thickness, and "
                                "with a place for any camber.");
    return 12;
  }

  /// Values of s, closer near the trailing edge. One is where the mean line's parabolas meet.
  std::vector<double> stations() const
  {
    std::vector<double> ends = spaced(0., 1., along);
    for (double &s : ends)
      s += 0.8 * s * s * (1. - s);
    if (const double joint = std::sqrt(section.crest); section.camber > 0.)
      *std::min_element(ends.begin() + 1, ends.end() - 1,
                        [&](const double a, const double b)
                        { return std::abs(a - joint) < std::abs(b - joint); }) = joint;
    return ends;
  }

  void fill(CurvedBlocks &blocks) const override
  {
    // The trailing edge unfolds to -1 and 1.
    const PlanePoint focus = section.focus();
    const PlanePoint chord = 1. - focus;
    const double top = std::sqrt((far + 1.) / std::abs(chord));
    const auto unfolded = [&](const double s)
    {
      const PlanePoint z = (section.at(s) - focus) / chord;
      const PlanePoint halfway(0., s < 0. ? -1. : 1.);
      return std::sqrt(z / halfway) * std::polar(1., s < 0. ? 3. * M_PI_4 : M_PI_4);
    };
    const auto above = [&](const PlanePoint foot, const double up)
    {
      const PlanePoint root(foot.real(), foot.imag() + up * (top - foot.imag()));
      return scale * (focus + chord * root * root);
    };

    const std::vector<double> on_wall = stations();
    const std::vector<double> ups = growing(0., 1., layers, first_layer / (M_SQRT2 * top));
    const std::vector<double> in_wake = growing(1., top, wake, 1. - on_wall[along - 1]);
    const auto mirrored = [](const std::vector<double> &ends)
    {
      std::vector<double> image(ends.size());
      std::transform(ends.rbegin(), ends.rend(), image.begin(), std::negate());
      return image;
    };
    for (const std::vector<double> &ends : {mirrored(on_wall), on_wall})
      blocks.add([&](const double s, const double up) { return above(unfolded(s), up); }, ends, ups,
                 {"", "", "wall", "far-field"});
    blocks.add(above, mirrored(in_wake), ups, {"far-field", "", "", "far-field"});
    blocks.add(above, in_wake, ups, {"", "far-field", "", "far-field"});
  }

  Section section;
  double scale;
  double far;
  double first_layer;
  int along;
  int wake;
  int layers;
};
} // namespace

RESIDUA_PLUGIN(Naca, "naca",
               "For flow past a four-digit NACA section, with the boundaries wall and far-field.")
