#include "checkpoint/case_identity.h"

#include "base/text.h"
#include "parameters/faults.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// A file may move, so a mesh is known by its nodes and a table by its numbers.
bool is_binding(const std::string &key)
{
  const std::array starts = {
      "Dimension", "Coordinates",           "Definitions",           "Mesh/",       "Equation/",
      "Boundary ", "Discretization/Method", "Discretization/Degree", "Time/Scheme", "Study/"};
  return key != "Mesh/File" && key != "Mesh/Geometry" && key != "Equation/Start from" &&
         std::any_of(starts.begin(), starts.end(),
                     [&](const char *start) { return boost::starts_with(key, start); });
}

/// Names of plugins may differ in letter case, but names in formulas may not.
bool means_the_same(const std::string &key, const std::string &a, const std::string &b)
{
  const std::array selectors = {"/Name", "/Generator", "/Method", "/Scheme"};
  if (std::any_of(selectors.begin(), selectors.end(),
                  [&](const char *end) { return boost::ends_with(key, end); }))
    return equal_but_for_case(a, b);
  return boost::erase_all_copy(a, " ") == boost::erase_all_copy(b, " ");
}

constexpr std::size_t material_sum = 5;

/// Sums that any change of a node, a material or a boundary's faces alters, but round-off hardly.
std::vector<double> fingerprint(const CoarseMesh &mesh)
{
  std::vector<double> sums = {
      static_cast<double>(mesh.size()), mesh.diameter(), 0., 0., 0., 0., 0.};
  const int dim = mesh.dimension();
  // A face counts for its first group alone, so that a further name does not make it another mesh.
  const std::vector<MeshDescription::Group> &boundaries = mesh.boundaries();
  std::vector<double> ranks(boundaries.size() + 1, 1.);
  for (std::size_t b = 1; b < boundaries.size(); ++b)
    ranks[b] = ranks[b - 1] + (boundaries[b].id == boundaries[b - 1].id ? 0. : 1.);
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
  {
    const double weight = 1. + std::fmod(0.6180339887 * tree, 1.);
    const Coordinates x = mesh.map(mesh.root(tree), {0.3, 0.6, 0.45}).x;
    for (int d = 0; d < dim; ++d)
      sums[2 + d] += weight * x[d] / mesh.diameter();
    sums[material_sum] += weight * mesh.material(tree).id;
    for (unsigned number = 0; number < faces_per_cell(dim); ++number)
      if (const CoarseFace &face = mesh.face(tree, number); !face.neighbor)
        sums[6] += weight * ranks[face.boundary];
  }
  return sums;
}
} // namespace

void keep_identity(Ledger &ledger, const ParameterFile &file, const CoarseMesh &mesh)
{
  std::vector<ParameterFile::Value> values = file.values();
  values.erase(std::remove_if(values.begin(), values.end(),
                              [](const ParameterFile::Value &value)
                              { return !is_binding(value.key); }),
               values.end());
  std::vector<std::string> faults;
  for (const auto &[key, text, where, is_set] : values)
  {
    // A later release may have more keys, but a boundary's Type was always there.
    std::string stored = ledger.restores() && boost::ends_with(key, "/Type") ? "" : text;
    if (ledger.restores() && key == "Coordinates")
      stored = "cartesian";
    ledger.keep("case/" + key, stored);
    if (!means_the_same(key, stored, text))
      faults.push_back(fmt::format("{}: {} is '{}', but the checkpoint was made with '{}'.",
                                   where.text(), key, abridged(text), abridged(stored)));
  }

  for (const auto &[name, table] : file.tables())
  {
    const std::uint32_t own = table->checksum();
    std::uint32_t stored = own;
    ledger.keep("case/table " + name, stored);
    if (stored != own)
      faults.push_back(
          fmt::format("{}: the table '{}' has other numbers than the checkpoint was made with.",
                      file.root().location("Tables").text(), name));
  }

  const std::vector<double> own = fingerprint(mesh);
  std::vector<double> stored = own;
  ledger.keep("case/mesh", stored);
  // A checkpoint without this mark may be of a file whose materials were not read.
  bool knows_materials = !ledger.restores();
  ledger.keep("case/mesh has all its materials", knows_materials);
  if (!knows_materials && stored.size() == own.size() && stored[material_sum] == 0.)
    stored[material_sum] = own[material_sum];
  const auto is_near = [](const double a, const double b)
  { return std::abs(a - b) <= 1e-10 * (1. + std::abs(a)); };
  if (faults.empty() && !std::equal(own.begin(), own.end(), stored.begin(), stored.end(), is_near))
    faults.push_back(file.root().subsection("Mesh").location("File").text() +
                     ": Mesh/File is not the mesh that the checkpoint was made with.");
  if (faults.empty())
    return;
  faults.emplace_back("--resume needs the same mesh and equation. Leave it out to start anew.");
  throw_faults(faults);
}
} // namespace residua
