#pragma once

#include "solver/cell_inverse.h"
#include "solver/krylov.h"
#include "solver/line_inverse.h"

#include <deque>

namespace residua
{
/// Chebyshev's iteration around the inverses of the cells' blocks, on one level of multigrid.
/// Each step is one pass of the operator's loop, which updates a batch as soon as it is finished.
/// With thin cells, a LineInverse adds to the inverses, and the updates wait for that.
template <typename Number>
class Smoother
{
public:
  using P = BasicPack<Number>;

  explicit Smoother(std::shared_ptr<Jacobian<Number>> jacobian);

  /// Takes the right-hand side from x, and leaves a first approximation there.
  void start(BasicVector<Number> &x);

  /// Improves x for the same right-hand side.
  void improve(BasicVector<Number> &x) { iterate(x, 0); }

  /// Writes the residual of x, tested with the functions of a space of lower degrees.
  void restrict_residual(const BasicVector<Number> &x, const Space &low,
                         BasicVector<Number> &result);

  const Space &space() const { return *jacobian->space; }

private:
  /// Of the operator, preconditioned by the inverses.
  SpectrumBounds spectrum();
  void iterate(BasicVector<Number> &x, unsigned first_step);

  /// `produce` hands a functional to its argument batch by batch, and `take` gets each inverted.
  template <typename Take>
  void precondition(const std::function<void(const typename Loop<Number>::Sink &)> &produce,
                    const Take &take);

  /// Turns the batch's inverted residual into the next correction, which it returns.
  const P *correct(unsigned batch, unsigned step, P *residual);

  /// Overwrites A x by the residual.
  void subtract_from_rhs(unsigned batch, P *product) const;

  std::shared_ptr<Jacobian<Number>> jacobian;
  const std::vector<CellBatch> &batches;
  CellInverse<Number> inverse;
  std::deque<LineInverse<Number>> lines;
  /// For each step, the factors of the last correction and of the inverted residual.
  std::vector<std::array<Number, 2>> factors;

  /// These stay in lanes; each batch has the entries from its start to the next.
  std::vector<std::size_t> starts;
  BasicVector<P> rhs;
  BasicVector<P> correction;
  /// What waits for the lines.
  BasicVector<P> inverted;
  std::array<std::vector<P>, 2> scratch;
};
} // namespace residua
