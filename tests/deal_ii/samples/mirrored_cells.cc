#include <residua/deal_ii/state.h>
#include <residua/postprocessor.h>

/// It has none of the base classes for deal.II, and builds its own State.
class MirroredCells : public residua::Postprocessor
{
public:
  explicit MirroredCells(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    const residua::deal_ii::State<2> state(solution);
    results.set({"mirrored_cells"}, state.triangulation().n_active_cells(), "");
  }
};

RESIDUA_PLUGIN(MirroredCells, "mirrored-cells", "For the tests.")
