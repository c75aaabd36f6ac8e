#include <residua/shock_capturing.h>

using namespace residua;

/// Finite volumes take a share of a rough cell that is in proportion to its jump, after Hennemann,
/// Rueda-Ramírez, Hindenlang and Gassner (2021).
class Subcell : public ShockCapturing
{
public:
  explicit Subcell(Parameters &parameters)
    : strong(parameters.positive("Strong jump", 0.7,
                                 "The relative jump from which a cell is all finite volumes."))
    , threshold(parameters.positive("Smooth jump", 0.002,
                                    "Relative jumps up to this size are left alone."))
  {
  }

  bool uses_subcells() const override { return true; }

  Dissipation dissipation(const Roughness &cells) const override
  {
    const Pack seen = max(cells.jump - threshold, 0.);
    // The modes count only beside some jump, so that a smooth solution keeps its order.
    const Pack excess =
        max(seen, min(jump_per_mode * (cells.highest_modes - smooth_mode), 100. * seen));
    // Dissipation in an expansion makes entropy that the flow then carries along. But a large
    // jump there is a sign of vacuum.
    const Pack compressed = max(excess - min(relief * cells.expansion, most_relief), 0.);
    Dissipation added;
    added.subcells = min(compressed / strong, 1.);
    added.blend = min(excess / strong, 1.);
    // A front that the equation's own diffusion spreads over the subcells is no shock.
    added.shock = compressed - shock - cells.degree * cells.diffusivity;
    return added;
  }

private:
  /// The jump that an expansion of 1 excuses, the most that any does, and that from which a cell
  /// counts as a shock.
  static constexpr double relief = 20.;
  static constexpr double most_relief = 0.02;
  static constexpr double shock = 0.05;
  /// Highest modes up to this size pass for smooth, and beyond it they count as so much of a jump.
  static constexpr double smooth_mode = 0.01;
  static constexpr double jump_per_mode = 2.5;

  double strong;
  double threshold;
};

RESIDUA_PLUGIN(Subcell, "subcell",
               "Blends rough cells with finite volumes between their nodes. It needs boxes.")
