#include "simulation/mesh_source.h"

#include "base/text.h"
#include "mesh/mesh.h"
#include "plugin/registry.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
Periodicity read_periodicity(Parameters &section)
{
  Periodicity periodicity = {{}, section.location("Periodic")};
  for (const std::string &pair : section.names(
           "Periodic", "", "Pairs of boundaries to join, by name or id: 'left:right, bottom:top'."))
  {
    const std::vector<std::string> ends = split(pair, ':');
    if (ends.size() == 2 && !ends[0].empty() && !ends[1].empty())
      periodicity.pairs.push_back({ends[0], ends[1]});
    else
      section.reject("Periodic",
                     fmt::format("'{}' is not a pair of boundaries, such as 'left:right'.", pair));
  }
  return periodicity;
}
} // namespace

MeshSource::MeshSource(Parameters section_)
  : section(std::move(section_))
  , file(section.file("File", "A mesh file, in place of a generator."))
{
  const std::string doc = "The plugin that makes the first mesh.";
  if (!section.is_set("File"))
    generator = select_plugin<MeshGenerator>(section, "Generator", "box", doc);
  else if (!section.text("Generator", "", doc).empty())
    section.reject("Generator", "give either 'Generator' or 'File', not both.");
  levels = section.integer("Refinements", 0, 0,
                           static_cast<int>(Mesh::deepest_level(section.dimension())),
                           "How often each cell of that mesh is split at the start.");
  periodicity = read_periodicity(section);
}

MeshDescription MeshSource::read_file() const
{
  std::vector<std::string> formats;
  for (const PluginInfo &plugin : list_plugins(PluginKind::mesh_reader))
  {
    const auto reader = make_plugin<MeshReader>(plugin.name, section, section.location("File"));
    if (reader->reads(file))
      return reader->read(file);
    formats.push_back(plugin.name);
  }
  throw InputError(section.location("File"),
                   fmt::format("'{}' is in no format that can be read. The readers: {}.", file,
                               fmt::join(formats, ", ")));
}

std::shared_ptr<const CoarseMesh> MeshSource::load() const
{
  if (generator)
    return std::make_shared<CoarseMesh>(generator->generate(), section.dimension(),
                                        section.location("Generator"), periodicity);
  return std::make_shared<CoarseMesh>(read_file(), section.dimension(), Location{file},
                                      periodicity);
}
} // namespace residua
