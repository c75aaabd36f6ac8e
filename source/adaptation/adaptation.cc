#include "adaptation/adaptation.h"

#include "plugin/registry.h"

#include <fmt/format.h>

#include <cmath>

namespace residua
{
namespace
{
int deepest_level(const Parameters &section)
{
  return static_cast<int>(Mesh::deepest_level(section.dimension()));
}
} // namespace

Adaptation::Adaptation(Parameters section, const TimeSettings &time, const Physics::Traits &terms,
                       const unsigned refinements)
  : strategy(select_plugin<AdaptivityStrategy>(section, "Strategy", "none",
                                               "The plugin that decides between h and p."))
  , tolerance(section)
  , max_cycles(
        section.integer("Max cycles", 100, 1, 1000000, "The most solves; in time, of one step."))
  , max_repeats(section.integer("Max repeats", 3, 0, 100,
                                "How often an unsteady run may start anew with a tighter "
                                "tolerance, if its errors have added up to too much."))
  , indicator(section, time.regime() == Regime::unsteady ? std::optional(time.end) : std::nullopt)
  , marking(section, time.regime())
  , max_degree(section.integer("Max degree", Space::highest_degree(section.dimension()), 1,
                               Space::highest_degree(section.dimension()),
                               "No degree is raised above this."))
  , min_degree(section.integer("Min degree", 1, 1, Space::highest_degree(section.dimension()),
                               "No degree is lowered below this."))
  , min_level(
        section
            .integer_or_auto("Min level", 0, deepest_level(section),
                             "No cells are merged to a level below this. auto: Mesh/Refinements.")
            .value_or(refinements))
  , max_unknowns(section.positive("Max unknowns", 2e7, "No larger mesh is solved on."))
  , limit_share(
        section.positive("Limit share", 0.1,
                         "In time, where cells at Max level hold more than the tolerance, as at "
                         "shocks, the rest is refined to this share of their estimate."))
  , cuts_at_jumps(section.flag("Cut at jumps", true,
                               "Whether a steady or implicit adaptive run cuts the first mesh "
                               "where a coefficient jumps across a plane of constant x, y or z.") &&
                  adapts() && !std::holds_alternative<ExplicitMethod>(time.method))
  , given_max_level(
        section.integer_or_auto("Max level", 0, deepest_level(section),
                                "No cell is split beyond this level; Mesh/Refinements count. auto: "
                                "the deepest there is; in time, but for implicit diffusion in 1D, "
                                "the one at which the whole mesh "
                                "would have about 2^13, 2^16 or 2^19 cells in 1D, 2D or 3D."))
  , affords_any_level(time.regime() == Regime::steady ||
                      (section.dimension() == 1 &&
                       std::holds_alternative<GalerkinMethod>(time.method) && terms.viscous &&
                       terms.linear_diffusion && !terms.convective))
  , first_level(refinements)
{
  if (tolerance.absolute == 0. && tolerance.relative == 0. && !time.step &&
      std::holds_alternative<GalerkinMethod>(time.method))
    section.reject("Tolerance", "Time/Step = auto needs a positive tolerance.");
  if (min_degree > max_degree)
    section.reject("Min degree", "it cannot be above Max degree.");
}

/// In time, a jump in the data would otherwise draw refinement, and shorter steps, without end. In
/// 1D, implicit diffusion soon smooths it at little cost.
unsigned Adaptation::max_level(const CoarseMesh &coarse) const
{
  const int dim = coarse.dimension();
  if (coarse.has_simplices() && dim == 3)
    return first_level;
  if (given_max_level || affords_any_level)
    return given_max_level.value_or(Mesh::deepest_level(dim));
  const long affordable = std::lround((10. + 3. * dim - std::log2(coarse.size())) / dim);
  return std::max<long>(affordable, first_level + 2);
}

/// On a box that spans the domain, a symmetric solution has no part of every other degree, and one
/// degree more would find no error.
int Adaptation::enrichment(const LocalMesh &mesh) const
{
  if (mesh.coarse->has_simplices())
    return 1;
  bool spans = false;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const std::uint32_t tree = mesh.cells[cell].tree;
    const auto ends_at = [&](const unsigned face)
    {
      const std::optional<FaceSide> &behind = mesh.coarse->face(tree, face).neighbor;
      return !behind || behind->cell == tree;
    };
    for (int d = 0; mesh.cells[cell].level == 0 && d < mesh.dimension(); ++d)
      spans = spans || (ends_at(2 * d) && ends_at(2 * d + 1));
  }
  return mesh.communicator.any(spans) ? 2 : 1;
}

std::string Adaptation::limits(const CoarseMesh &coarse) const
{
  return fmt::format("the error lies in cells that are at Max level = {} or Max degree = {}",
                     max_level(coarse), max_degree);
}
} // namespace residua
