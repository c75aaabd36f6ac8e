#include "cad_file.h"
#include "cad_mesher.h"
#include "cad_shape.h"
#include "regions.h"

#include "curving/curving.h"
#include "mesh/coarse/description_checks.h"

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

    // Coarse cells may cut through a thin wall, or tangle once they are curved.
    constexpr int most_cells_a_turn = 32;
    for (int cells_a_turn = 8;; cells_a_turn += cells_a_turn / 2)
      try
      {
        MeshDescription mesh = cad::mesh_part(part, dimension, {size, cells_a_turn});
        check_and_tidy(mesh, dimension, {part.path});
        if (const CurvedFaces faces = curve_onto(*shape, {deviation}, {part.path}, mesh);
            !faces.groups_left.empty())
          throw InputError({part.path}, "the cells on " + *faces.groups_left.begin() +
                                            " do not follow it. Try a smaller Mesh/Size.");
        mesh.skipped = skipped;
        if (!part.remark_on_unit.empty())
          mesh.remarks.push_back(part.remark_on_unit);
        return mesh;
      }
      catch (const InputError &)
      {
        if (cells_a_turn + cells_a_turn / 2 > most_cells_a_turn)
          throw;
      }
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
