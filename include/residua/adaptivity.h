#pragma once

#include <residua/mesh.h>

#include <limits>
#include <string>
#include <vector>

namespace residua
{
enum class Refinement
{
  none,
  split,
  raise_degree
};

/// Where a cell lies, in the units of the case.
class CellPlace
{
public:
  virtual ~CellPlace() = default;

  virtual int dimension() const = 0;

  /// How often a cell of the given mesh was halved to make it, in its finest direction;
  /// `Mesh/Refinements` count.
  virtual int level() const { return 0; }

  virtual Coordinates centre() const { return {}; }
  virtual std::vector<Coordinates> corners() const { return {}; }
  virtual MeshDescription::Group material() const { return {}; }

  /// Those on which it has a face.
  virtual std::vector<MeshDescription::Group> boundaries() const { return {}; }
};

/// A cell is split until each direction has the least level, and none beyond the greatest.
struct LevelRange
{
  int least = 0;
  int greatest = std::numeric_limits<int>::max();
};

/// A cell and the solution on it, as a strategy sees them. Each component runs from 0 to 1 over the
/// domain, or for a gas is divided by its largest size. Lengths are divided by the domain's
/// diameter.
class AdaptiveCell : public CellPlace
{
public:
  virtual int degree() const = 0;
  virtual double volume() const = 0;
  virtual double diameter() const = 0;

  /// eta_K, unscaled.
  virtual double indicator() const = 0;

  /// Whether the solution changes with time, so that the last refinement says little about it.
  virtual bool is_unsteady() const { return false; }

  /// The number that the strategy keeps with this cell.
  virtual double memory() const = 0;

  /// Entry k is the norm of the orthonormal Legendre coefficients whose largest index is k.
  virtual std::vector<double> legendre_shells() const = 0;

  /// The integral of [u]^2 over the cell's interior faces.
  virtual double squared_jump() const = 0;

  /// Whether the indicator is the cell's share of a goal's error.
  virtual bool serves_goal() const { return false; }

  /// The share of eta_K^2 that each of the cell's own directions causes. They add up to 1.
  virtual Coordinates directional_shares() const
  {
    Coordinates shares = {};
    for (int d = 0; d < dimension(); ++d)
      shares[d] = 1. / dimension();
    return shares;
  }

  /// The cell's width in one of its directions, over its least.
  virtual double elongation(int /*direction*/) const { return 1.; }

  /// Entry k is the norm of the Legendre coefficients whose index in that direction is k.
  virtual std::vector<double> legendre_slices(int /*direction*/) const { return legendre_shells(); }

  /// Whether the split that `next_memory` is told of has halved that direction.
  virtual bool is_halved(int /*direction*/) const { return true; }
};

/// Decides how to refine the marked cells. Selected by `Adaptivity/Strategy`.
class AdaptivityStrategy : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::adaptivity;

  /// If not, the run ends after its first solve.
  virtual bool adapts() const { return true; }

  /// The wish for a marked cell. The core picks the directions of a split.
  virtual Refinement choose(const AdaptiveCell &cell) const = 0;

  /// Whether a cell at `Max level` gets a higher degree instead, and one at `Max degree` a split.
  virtual bool may_switch() const { return true; }

  /// To refine a region whatever its error, or to protect one. It narrows what `Min level` and
  /// `Max level` allow, and is asked on the first mesh and before each solve.
  virtual LevelRange level_range(const CellPlace & /*cell*/, double /*time*/) const { return {}; }

  /// The memory of the first mesh's cells, and of those that are made to reach a least level.
  virtual double initial_memory() const { return 0.; }

  /// The memory of the cell, or of each child, after `done`. That may differ from the wish, and a
  /// cell that was not marked may be split for the sake of a neighbor.
  virtual double next_memory(const AdaptiveCell &cell, Refinement /*done*/) const
  {
    return cell.memory();
  }
};
} // namespace residua
