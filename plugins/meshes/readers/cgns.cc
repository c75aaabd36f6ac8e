#include "assembly.h"
#include "cgns_zones.h"
#include "child_process.h"
#include "file_types.h"
#include "joined_faces.h"

namespace
{
using namespace residua;
using namespace residua::readers;
using cgns::Set;

cgns::Model read_model(const std::string &path, Skipped &skipped)
{
  cgns::File file(path);
  cgns::Model model;
  for (const cgns::Zone &zone : file.read_zones(skipped))
    cgns::ZoneTranslation(file, zone, model).run();
  return model;
}

/// Names the faces and cells of a model, and joins its zones.
class Translation
{
public:
  explicit Translation(const std::string &path)
    : model(read_model(path, skipped))
    , assembly(path, std::move(model.nodes), std::move(model.elements), skipped)
  {
  }

  MeshDescription run()
  {
    for (const Set &patch : model.patches)
      if (!add_patch(patch, patch.name))
        skipped.add("patches without faces", patch.name);
    // Later, so that a part of a family can have a condition of its own.
    for (const Set &patch : model.patches)
      if (!patch.family.empty() && patch.family != patch.name)
        add_patch(patch, patch.family);
    for (const Set &section : model.sections)
      assembly.add_set({section.name}, faces_in_no_patch(section));
    for (const Set &zone : model.zones)
      add_zone(zone);

    const std::vector<LooseFace> loose = loose_faces();
    MeshDescription mesh = assembly.finish();
    if (!loose.empty())
      FaceJoiner(mesh).join(loose);
    return mesh;
  }

private:
  /// False if it gives nothing.
  bool add_patch(const Set &patch, const std::string &name)
  {
    const std::vector<MeshDescription::Face> &faces = assembly.description().faces;
    const std::size_t first = faces.size();
    const bool is_used = patch.nodes.empty() ? assembly.add_set({name}, patch.elements)
                                             : assembly.add_faces_at({name}, patch.nodes);
    for (std::size_t face = first; face < faces.size(); ++face)
    {
      const FaceKey key = key_of(faces[face].nodes);
      patched.insert(key);
      if (patch.is_wall)
        walls.insert(key);
    }
    return is_used;
  }

  std::vector<std::size_t> faces_in_no_patch(const Set &section)
  {
    std::vector<std::size_t> faces;
    for (const std::size_t element : section.elements)
      if (assembly.is_face(element) && patched.count(key_of(assembly.face(element))) == 0)
        faces.push_back(element);
      else if (assembly.is_face(element))
        assembly.count_as_named(element);
    return faces;
  }

  void add_zone(const Set &zone)
  {
    std::vector<std::size_t> cells;
    std::copy_if(zone.elements.begin(), zone.elements.end(), std::back_inserter(cells),
                 [&](const std::size_t element) { return assembly.cell(element) != nullptr; });
    if (cells.empty())
      skipped.add("zones without cells", zone.name);
    assembly.add_set({zone.family.empty() ? zone.name : zone.family}, cells);
  }

  /// The outlines of the zones, but for walls: a thin one has two sides.
  std::vector<LooseFace> loose_faces()
  {
    std::vector<LooseFace> loose;
    if (model.zones.size() == 1 && !model.is_structured[0])
      return loose;
    for (const Nodes &face : assembly.outline().all_faces())
      if (walls.count(key_of(face)) == 0)
      {
        // Only a structured zone needs nodes twice to meet itself, as around a cylinder.
        const std::size_t zone = model.zone_of_node[face[0]];
        loose.push_back(
            {face, model.is_structured[zone] ? model.zones.size() + loose.size() : zone});
      }
    return loose;
  }

  Skipped skipped;
  cgns::Model model;
  Assembly assembly;
  std::set<FaceKey> patched;
  std::set<FaceKey> walls;
};

class Cgns : public MeshReader
{
public:
  explicit Cgns(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override { return is_cgns(path); }

  MeshDescription read(const std::string &path) const override
  {
    return ChildProcess::read(path, [&] { return Translation(path).run(); });
  }
};
} // namespace

RESIDUA_PLUGIN(Cgns, "cgns", "CGNS files with structured and unstructured zones.")
