#include "cad_file.h"
#include "cad_mesher.h"
#include "cad_shape.h"
#include "regions.h"

#include "curving/curving.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/vectors.h"

#include <fmt/format.h>

namespace
{
using namespace residua;

class Cad : public MeshReader, public ShapeReader
{
public:
  explicit Cad(Parameters &parameters)
    : dimension(parameters.dimension())
    , size(parameters.positive_or_auto("Size", "The largest cells in a CAD part; curved faces get "
                                               "smaller ones. auto: a quarter of its diameter."))
    , of_size(parameters.location("Size"))
    , deviation(read_deviation(parameters))
  {
    std::vector<std::string> words = cad::unit_symbols();
    words.insert(words.begin(), "file");
    if (const std::string word = parameters.choice(
            "Unit", words, "The case's unit of length, to which a CAD part is converted.");
        word != "file")
      unit = word;
  }

  bool reads(const std::string &path) const override { return cad::is_cad_file(path); }

  MeshDescription read(const std::string &path) const override
  {
    return cad::with_cad_errors(path, [&] { return curved_mesh(cad::read_part(path, unit)); });
  }

  std::unique_ptr<TrueShape> read_shape(const std::string &path) const override
  {
    return cad::with_cad_errors(path, [&]
                                { return cad::shape_of(cad::read_part(path, unit), dimension); });
  }

private:
  MeshDescription curved_mesh(cad::Part part) const
  {
    std::vector<std::string> skipped;
    cad::keep_regions(part, dimension, skipped);
    const std::unique_ptr<TrueShape> shape = cad::shape_of(part, dimension);
    constexpr double most_cells = 2e6;
    if (const double cells = size ? cad::count_cells(part, dimension, *size) : 0.;
        cells > most_cells)
      throw InputError(of_size,
                       fmt::format("this Size would make about {:.2g} cells. {} Take a larger "
                                   "one, and leave the rest to adaptivity.",
                                   cells, shape->extent()));

    MeshDescription mesh = valid_mesh(part, *shape, {size});
    // A cell that holds a spline's knot or a sharp bend follows the curve poorly. In 2D it costs
    // little to make such cells smaller.
    cad::Fineness fineness = {size};
    for (int round = 0; dimension == 2 && round < 8 && add_spots(mesh, fineness); ++round)
      mesh = valid_mesh(part, *shape, fineness);
    mesh.skipped = skipped;
    if (!part.remark_on_unit.empty())
      mesh.remarks.push_back(part.remark_on_unit);
    return mesh;
  }

  /// Coarse cells may cut through a thin wall, or tangle once they are curved.
  MeshDescription valid_mesh(const cad::Part &part, const TrueShape &shape,
                             cad::Fineness fineness) const
  {
    constexpr int most_cells_a_turn = 27;
    for (fineness.cells_a_turn = 8;; fineness.cells_a_turn += fineness.cells_a_turn / 2)
      try
      {
        MeshDescription mesh = cad::mesh_part(part, dimension, fineness);
        check_and_tidy(mesh, dimension, {part.path});
        if (const CurvedFaces faces = curve_onto(shape, {deviation}, {part.path}, mesh);
            !faces.groups_left.empty())
          throw InputError({part.path}, "the cells on " + *faces.groups_left.begin() +
                                            " do not follow it. Try a smaller Mesh/Size.");
        return mesh;
      }
      catch (const InputError &)
      {
        if (fineness.cells_a_turn >= most_cells_a_turn)
          throw;
      }
  }

  /// Asks for half the size at each edge that lies too far off. Returns whether there is any.
  bool add_spots(const MeshDescription &mesh, cad::Fineness &fineness) const
  {
    const double allowed = std::max(deviation.value_or(1e-7 * diameter_of(mesh.nodes)),
                                    1e-12 * diameter_of(mesh.nodes));
    std::map<std::size_t, std::vector<const MeshDescription::Cell *>> too_far;
    for (const MeshDescription::Cell &cell : mesh.cells)
      if (cell.deviation > allowed)
        for (const std::size_t node : cell.nodes)
          too_far[node].push_back(&cell);
    const std::size_t before = fineness.spots.size();
    for (const MeshDescription::Face &edge : mesh.faces)
      if (const auto &one = too_far[edge.nodes[0]], &other = too_far[edge.nodes[1]];
          std::find_first_of(one.begin(), one.end(), other.begin(), other.end()) != one.end())
      {
        const Coordinates &start = mesh.nodes[edge.nodes[0]];
        const Coordinates chord = difference(mesh.nodes[edge.nodes[1]], start);
        fineness.spots.emplace_back(moved(start, 0.5, chord), 0.4 * length(chord));
      }
    constexpr std::size_t most_spots = 2000;
    return fineness.spots.size() > before && fineness.spots.size() <= most_spots;
  }

  int dimension;
  std::optional<double> size;
  Location of_size;
  std::optional<double> deviation;
  /// Empty for the file's own.
  std::optional<std::string> unit;
};
} // namespace

RESIDUA_PLUGIN(Cad, "cad", "STEP, IGES and BREP files, which it meshes and curves.")
