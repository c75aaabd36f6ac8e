#include "problem/mesh_source.h"

#include "base/text.h"
#include "curving/curving.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/overlap.h"
#include "mesh/coarse/pieces.h"
#include "mesh/forest/mesh.h"
#include "parameters/parameter_file.h"
#include "plugin/registry.h"
#include "problem/jump_cuts.h"

#include <residua/mesh_bytes.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
namespace
{
Periodicity read_periodicity(Parameters &section)
{
  Periodicity periodicity = {{}, section.location("Periodic")};
  for (const std::string &pair :
       section.names("Periodic", "",
                     "Pairs of boundaries to join, by name or id: 'left:right, bottom:top'. Or "
                     "'file', for those that the mesh file pairs."))
  {
    const std::vector<std::string> ends = split(pair, ':');
    if (equal_but_for_case(pair, "file"))
      periodicity.from_file = true;
    else if (ends.size() == 2 && !ends[0].empty() && !ends[1].empty())
      periodicity.pairs.push_back({ends[0], ends[1]});
    else
      section.reject("Periodic",
                     fmt::format("'{}' is not a pair of boundaries, such as 'left:right'.", pair));
  }
  return periodicity;
}

/// Only rank 0 does the work. All get its text, or its InputError.
std::string from_first_rank(const Communicator &ranks, const std::function<std::string()> &work)
{
  std::string refusal;
  std::string text;
  if (ranks.rank() == 0)
    try
    {
      text = work();
    }
    catch (const InputError &error)
    {
      refusal = error.what();
    }
  if (!(refusal = ranks.first_text(refusal)).empty())
    throw InputError(refusal);
  return ranks.first_text(std::move(text));
}

/// Refuses overlap, and returns the remarks on pieces. One rank searches, to spare the memory.
std::string check_contacts(const CoarseMesh &coarse, const Location &origin,
                           const Communicator &ranks)
{
  return from_first_rank(
      ranks,
      [&]
      {
        const Skin skin(coarse);
        refuse_overlap(coarse, skin, origin);
        return fmt::format("{}", fmt::join(remarks_on(find_pieces(coarse, skin), coarse), "\n"));
      });
}

bool holds_shapes(const std::unique_ptr<MeshReader> &reader)
{
  return dynamic_cast<const ShapeReader *>(reader.get()) != nullptr;
}

std::string extent_of(const MeshDescription &description)
{
  return "The mesh spans " + span_text(bounds_of(description.nodes), description.dimension) + ".";
}
} // namespace

MeshSource::MeshSource(Parameters section_)
  : section(std::move(section_))
  , file(section.file("File", "A mesh file, in place of a generator."))
  , is_axisymmetric(section.is_axisymmetric())
  , face_rules(section.root())
{
  const std::string doc = "The plugin that makes the first mesh.";
  if (!section.is_set("File"))
    generator = select_plugin<MeshGenerator>(section, "Generator", "box", doc);
  else if (!section.text("Generator", "", doc).empty())
    section.reject("Generator", "give either 'Generator' or 'File', not both.");
  if (!file.empty())
    reader = reader_of("File", file);
  levels = section.integer("Refinements", 0, 0,
                           static_cast<int>(deepest_level(section.dimension(), Splits::isotropic)),
                           "How often each cell of that mesh is split at the start.");
  simplices = section.option<std::optional<Simplices>>(
      "Simplices",
      {{"auto", std::nullopt}, {"split", Simplices::split}, {"native", Simplices::native}},
      "split cuts triangles, tetrahedra and prisms into boxes. native keeps triangles and "
      "tetrahedra, and cuts quadrilaterals into triangles. auto: split, unless the Method prefers "
      "to keep a mesh of simplices alone.");
  periodicity = read_periodicity(section);

  geometry = section.file("Geometry", "A STEP, IGES or BREP file, onto which the mesh is curved.");
  if (!geometry.empty())
    geometry_reader = reader_of("Geometry", geometry);
  if (geometry_reader && !holds_shapes(geometry_reader))
    section.reject("Geometry", "this is a mesh, but it needs a STEP, IGES or BREP file.");
  else if (geometry_reader && holds_shapes(reader))
    section.reject("Geometry", "a CAD part in File is curved by itself. Leave this key out.");
  surfaces.emplace(section);
  deviation = read_deviation(section);
  for (const char *const key : {"Geometry", "Surfaces"})
    if (section.dimension() == 1 && section.is_set(key))
      section.reject(key, "a 1D mesh has nothing to curve.");
  if (!geometry_reader && surfaces->empty() && !holds_shapes(reader))
    ParameterFile::warn_if_changed(section, {"Deviation"},
                                   "it has no effect without Geometry, Surfaces or a CAD file.");
  if (!holds_shapes(reader) && geometry_reader)
    ParameterFile::warn_if_changed(section, {"Size"}, "it has no effect, since the mesh is given.");
}

bool MeshSource::is_cad_part() const
{
  return holds_shapes(reader);
}

/// Only the reader that is chosen declares its keys.
std::unique_ptr<MeshReader> MeshSource::reader_of(const std::string &key,
                                                  const std::string &path) const
{
  std::vector<std::string> formats;
  for (const PluginInfo &plugin : list_plugins(PluginKind::mesh_reader))
  {
    Parameters scratch =
        ParameterFile::from_text(fmt::format("set Dimension = {}", section.dimension())).root();
    if (make_plugin<MeshReader>(plugin.name, scratch, section.location(key))->reads(path))
      return make_plugin<MeshReader>(plugin.name, section, section.location(key));
    formats.push_back(plugin.name);
  }
  section.reject(key, fmt::format("'{}' is in no format that can be read. The readers: {}.", path,
                                  fmt::join(formats, ", ")));
  return nullptr;
}

MeshDescription MeshSource::describe(const Location &origin) const
{
  MeshDescription description = generator ? generator->generate() : reader->read(file);
  if (!geometry_reader && surfaces->empty())
    return description;
  check_and_tidy(description, section.dimension(), origin);
  const std::unique_ptr<TrueShape> part =
      geometry_reader ? dynamic_cast<const ShapeReader &>(*geometry_reader).read_shape(geometry)
                      : nullptr;
  const Location where = section.location(part ? "Geometry" : "Surfaces");
  const CurvedFaces faces = curve_onto(*surfaces->on(description, part.get()),
                                       {deviation, is_periodic()}, where, description);
  if (faces.matched == 0)
    throw InputError(where, "no face of the mesh lies on this shape. " +
                                (part ? part->extent() + " " + extent_of(description)
                                      : "Do its boundaries have any faces?"));
  if (part && !faces.groups_left.empty())
    description.remarks.push_back(
        fmt::format("Some faces lie on no face of Geometry, and stay as they are: of {}.",
                    abridged(fmt::format("{}", fmt::join(faces.groups_left, ", ")))));
  if (const auto unmet =
          part ? part->unmet_within(bounds_of(description.nodes)) : std::vector<std::string>();
      !unmet.empty())
    description.remarks.push_back(
        fmt::format("Warning: the mesh has nothing on {} of the faces of Geometry that lie within "
                    "its bounds, so the run is without them. The first spans {}.",
                    unmet.size(), unmet[0]));
  return description;
}

/// A mesher need not give the same cells twice, so one rank meshes for all.
MeshDescription MeshSource::describe_once(const Location &origin, const Communicator &ranks) const
{
  if (!holds_shapes(reader) || ranks.size() == 1)
    return describe(origin);
  const std::string bytes = from_first_rank(ranks,
                                            [&]
                                            {
                                              MeshDescription made = describe(origin);
                                              Packing packing;
                                              packing(made);
                                              return packing.bytes();
                                            });
  MeshDescription description;
  Unpacking unpacking(bytes);
  unpacking(description);
  return description;
}

LoadedMesh MeshSource::load(const Communicator &ranks, const Simplices by_default,
                            const std::function<void(std::size_t)> &check_size,
                            const Formula &switches) const
{
  const Location origin = generator ? section.location("Generator") : Location{file};
  MeshDescription description = describe_once(origin, ranks);
  check_size(description.cells.size());
  LoadedMesh loaded;
  loaded.remarks = description.remarks;
  if (!description.skipped.empty())
    loaded.remarks.push_back(
        fmt::format("Skipped in the mesh file: {}", fmt::join(description.skipped, "; ")));
  const auto build = [&](MeshDescription cells)
  {
    return std::make_shared<CoarseMesh>(std::move(cells), section.dimension(), origin, periodicity,
                                        simplices.value_or(by_default));
  };
  std::shared_ptr<CoarseMesh> built;
  if (switches.size() > 0)
    try
    {
      MeshDescription cut = description;
      check_and_tidy(cut, section.dimension(), origin);
      if (const std::vector<std::string> planes = cut_along_jumps(cut, switches, levels);
          !planes.empty())
      {
        built = build(std::move(cut));
        loaded.is_cut = true;
        loaded.remarks.push_back("The cells were cut where the coefficients jump: " +
                                 abridged(fmt::format("{}", fmt::join(planes, ", "))));
      }
    }
    catch (const InputError &)
    {
      // Any other fault shows again below.
      loaded.remarks.emplace_back("The cells were not cut where the coefficients jump, as they "
                                  "would not match across the periodic boundaries.");
    }
  if (!loaded.is_cut)
    built = build(std::move(description));
  loaded.coarse = built;
  const CoarseMesh &coarse = *loaded.coarse;
  check_size(coarse.size());
  if (coarse.greatest_deviation() > 0.)
    loaded.remarks.push_back(
        fmt::format("The cells, of geometric order {}, lie within {:.2g} of the true shape.",
                    coarse.highest_order(), coarse.greatest_deviation()));

  if (const std::string remarks = check_contacts(coarse, origin, ranks); !remarks.empty())
    loaded.remarks.push_back(remarks);
  for (std::string &remark : face_rules.apply(*built))
    loaded.remarks.push_back(std::move(remark));
  if (is_axisymmetric)
    built->revolve(section.root().location("Coordinates"));
  return loaded;
}
} // namespace residua
