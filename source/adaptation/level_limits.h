#pragma once

#include "mesh/forest/mesh.h"

#include <residua/adaptivity.h>

namespace residua
{
/// `Min level` and `Max level`, narrowed by the strategy's own ranges.
class LevelLimits
{
public:
  /// `first_level` is that of `Mesh/Refinements`. With `affords_any_level`, cells may by default be
  /// as small as they can.
  LevelLimits(Parameters section, const AdaptivityStrategy &strategy, unsigned first_level,
              bool affords_any_level);

  /// Whether `Min level` is a formula, which has cells split.
  bool grades_mesh() const { return !least.plain && least.formula; }

  /// For each owned cell: it is not merged to below `least`, nor split to beyond `greatest`.
  std::vector<LevelRange> ranges(const LocalMesh &mesh, double time) const;

  /// The splits that the owned cells need, whatever their error.
  std::vector<CellChange> too_coarse(const LocalMesh &mesh, double time) const;

  /// As in "Max level = 7". All ranks must call it.
  std::string name_greatest(const LocalMesh &mesh, double time) const;

private:
  /// Both are empty for auto.
  struct Key
  {
    Key(Parameters section, const std::string &name, const std::string &doc);

    std::optional<Formula> formula;
    /// If the formula is a constant.
    std::optional<int> plain;
  };

  struct Demand
  {
    /// What formulas and the strategy ask for; that is 0 if they ask for nothing.
    int least;
    /// What is set; the deepest level if nothing is.
    int greatest;
  };

  /// Of `Min level` and the strategy.
  std::vector<Demand> demands(const LocalMesh &mesh, double time) const;
  /// Lowers both ends to `Max level`, which wins over a least level.
  std::vector<Demand> capped(std::vector<Demand> all, const LocalMesh &mesh, double time) const;
  int affordable_level(const LocalMesh &mesh) const;

  const AdaptivityStrategy &strategy;
  Key least;
  Key greatest;
  int first_level;
  bool affords_any_level;
};
} // namespace residua
