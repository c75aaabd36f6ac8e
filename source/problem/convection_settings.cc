#include "problem/convection_settings.h"

#include "base/text.h"
#include "plugin/registry.h"

#include <residua/entropy.h>

namespace residua
{
namespace
{
constexpr const char *needs_boxes = "it needs boxes. Set Mesh/Simplices = split.";

/// Subcells give the sharper steady shock. But behind a moving one they leave more noise, and the
/// adjoint does not converge within so sharp a one, so that a goal's error bar stops falling.
const char *default_capturing(const Parameters &section, const RunKind &run)
{
  const bool takes_subcells = run.regime == Regime::steady && !run.has_simplices &&
                              !run.needs_adjoint_at_shocks &&
                              !section.is_set("Artificial viscosity");
  return takes_subcells ? "subcell" : "artificial-viscosity";
}
} // namespace

std::optional<Bounds> read_bounds(Parameters section, const Physics &physics,
                                  const Elements &elements, const bool has_capacity)
{
  const std::string key = "Keep bounds";
  if (!section.flag(
          key, false,
          "Whether a scalar is kept within the range of its initial and boundary values."))
    return std::nullopt;
  if (physics.components().size() > 1 || physics.variables().to_components.size() > 0)
    section.reject(key, "it is for an equation of one unknown.");
  else if (!elements.captures_shocks())
    section.reject(key, "it needs the Method sipg, nipg or iipg.");
  else if (has_capacity)
    section.reject(key, "it would not keep what a Capacity stores. Divide the equation by that.");
  return Bounds();
}

std::unique_ptr<NumericalFlux> read_flux(Parameters section, const Physics &physics)
{
  const std::string name =
      section.text("Flux", physics.default_flux(),
                   "The numerical flux's plugin, or own for that of the equation.");
  if (equal_but_for_case(name, "own"))
    return nullptr;
  auto flux = make_plugin<NumericalFlux>(name, section, section.location("Flux"), "lax-friedrichs");
  if (const std::string objection = flux->attach(physics); !objection.empty())
    section.reject("Flux", "'" + name + "' does not fit the equation: " + objection);
  return flux;
}

std::unique_ptr<ShockCapturing> read_capturing(Parameters section, const Physics &physics,
                                               const Elements &elements, const RunKind &run)
{
  const std::string key = "Shock capturing";
  std::string name =
      section.text(key, "auto",
                   "Its plugin, or none. auto, for an equation that forms shocks: subcell in most "
                   "steady runs on boxes, else artificial-viscosity.");
  name = spelled_as(name, {"auto", "none"}).value_or(name);
  if (name == "auto")
    name = physics.traits().forms_shocks && elements.captures_shocks()
               ? default_capturing(section, run)
               : "none";
  else if (name != "none" && !elements.captures_shocks())
    section.reject(key, elements.has_jumps()
                            ? "this Method has none."
                            : "it works from the jumps between cells, and this Method has none.");
  if (name == "none")
    return nullptr;
  auto capturing = make_plugin<ShockCapturing>(name, section, section.location(key));
  if (capturing->uses_subcells() && run.has_simplices)
    section.reject(key, needs_boxes);
  return capturing;
}

const EntropyTerms *read_volume_terms(Parameters section, const Physics &physics,
                                      const Elements &elements, const RunKind &run)
{
  const std::string key = "Volume terms";
  if (section.choice(
          key, {"standard", "entropy-stable"},
          "entropy-stable: flux differencing, with which the entropy cannot grow however "
          "coarse the mesh is.") == "standard")
    return nullptr;
  const auto *const entropy = dynamic_cast<const EntropyTerms *>(&physics);
  if (entropy == nullptr)
    section.reject(key, "the equation gives no two-point flux and entropy variables, as euler, "
                        "navier-stokes and burgers do.");
  else if (!elements.captures_shocks())
    section.reject(key, "it needs the Method sipg, nipg or iipg.");
  else if (run.has_simplices)
    section.reject(key, needs_boxes);
  else if (!run.is_explicit)
    section.reject(key, "it needs an explicit Time/Scheme, such as runge-kutta.");
  return entropy;
}
} // namespace residua
