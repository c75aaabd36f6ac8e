#include <residua/adaptivity.h>

using residua::Refinement;

/// At a singular corner, a split lowers the indicator of the child in the corner by a modest factor
/// that never improves. Elsewhere it falls as h^p. So a cell is split again while its indicator
/// stays above a share of its parent's, and otherwise gets a higher degree.
class CornerGrading : public residua::AdaptivityStrategy
{
public:
  explicit CornerGrading(residua::Parameters &parameters)
    : share(parameters.positive("Singular share", 0.3,
                                "A cell that keeps this share of its last indicator is split."))
  {
  }

  Refinement choose(const residua::AdaptiveCell &cell) const override
  {
    return cell.indicator() > share * cell.memory() ? Refinement::split : Refinement::raise_degree;
  }

  /// The indicator before the cell's last change.
  double next_memory(const residua::AdaptiveCell &cell, const Refinement done) const override
  {
    return done == Refinement::none ? cell.memory() : cell.indicator();
  }

private:
  double share;
};

RESIDUA_PLUGIN(CornerGrading, "corner-grading",
               "Splits where the last refinement gained little, and raises the degree elsewhere.")
