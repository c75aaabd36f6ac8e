#include "solver/smoother.h"

#include "solver/noise.h"
#include "space/lanes.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
using Factors = std::vector<std::array<double, 2>>;

/// Chebyshev's polynomials of the fourth kind (Lottes, 2023) need no lower end of the spectrum.
Factors on_interval(const double upper, const int steps)
{
  Factors factors;
  for (int k = 0; k < steps; ++k)
    factors.push_back({(2. * k - 1) / (2. * k + 3), (8. * k + 4) / (2. * k + 3) / upper});
  return factors;
}

/// Those of the first kind, for an ellipse around all but the small eigenvalues.
Factors on_ellipse(const SpectrumBounds &bounds, const int steps)
{
  // Far from the real axis, as for NIPG with a small penalty, only short steps damp.
  const double height_squared = bounds.imaginary * bounds.imaginary;
  const double centre = std::max(0.54 * bounds.greatest, 3. * height_squared);
  const double focus_squared = std::max(0., std::pow(0.46 * bounds.greatest, 2) - height_squared);
  Factors factors = {{0., 1. / centre}};
  for (int k = 1; k < steps; ++k)
  {
    const double step = 1. / (centre - focus_squared * factors.back()[1] / (k == 1 ? 2. : 4.));
    factors.push_back({centre * step - 1., step});
  }
  return factors;
}

/// Whether CellInverse is exact.
template <typename Number>
bool has_separable_blocks(const Jacobian<Number> &jacobian)
{
  const Space &space = *jacobian.space;
  const auto is_plain = [](const PointMatrix<Number> &matrix) { return matrix.is_constant; };
  const auto is_diagonal = [](const PointMatrix<Number> &matrix) { return matrix.is_diagonal(); };
  const std::vector<FaceBatch> &faces = space.batches<Number>().faces;
  return !space.ranks().any(
      !jacobian.is_symmetric ||
      !std::all_of(jacobian.faces.distinct.begin(), jacobian.faces.distinct.end(), is_plain) ||
      !std::all_of(jacobian.cells.distinct.begin(), jacobian.cells.distinct.end(), is_diagonal) ||
      std::any_of(faces.begin(), faces.end(),
                  [](const FaceBatch &batch) { return batch.kind == Face::Kind::hanging; }));
}
} // namespace

template <typename Number>
Smoother<Number>::Smoother(std::shared_ptr<Jacobian<Number>> jacobian_)
  : jacobian(std::move(jacobian_))
  , batches(space().template batches<Number>().cells)
  , inverse(*jacobian)
  , starts(1, 0)
{
  for (const CellBatch &batch : batches)
    starts.push_back(starts.back() + space().block_size(batch.degree));

  for (const StrongCouplings &couplings : find_strong_couplings(*jacobian))
    lines.emplace_back(space(), couplings);

  const SpectrumBounds bounds = spectrum();
  const int steps = std::min(space().degree_range()[1] + 1, 4);
  for (const auto &[of_last, of_residual] :
       jacobian->is_symmetric ? on_interval(bounds.greatest, steps) : on_ellipse(bounds, steps))
    factors.push_back({static_cast<Number>(of_last), static_cast<Number>(of_residual)});
  rhs.resize(starts.back());
  correction.resize(starts.back());
}

template <typename Number>
template <typename Take>
void Smoother<Number>::precondition(
    const std::function<void(const typename Loop<Number>::Sink &)> &produce, const Take &take)
{
  if (lines.empty())
    return produce(
        [&](const unsigned b, P *values)
        {
          inverse.apply(b, values);
          take(b, values);
        });
  inverted.resize(starts.back());
  produce(
      [&](const unsigned b, P *values)
      {
        for (LineInverse<Number> &line : lines)
          line.take(b, values);
        inverse.apply(b, values);
        std::copy_n(values, starts[b + 1] - starts[b], &inverted[starts[b]]);
      });
  for (LineInverse<Number> &line : lines)
    line.solve();
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    for (LineInverse<Number> &line : lines)
      line.add(b, &inverted[starts[b]]);
    take(b, &inverted[starts[b]]);
  }
}

/// With exact blocks no eigenvalue is above 2, since each face couples only two cells.
template <typename Number>
SpectrumBounds Smoother<Number>::spectrum()
{
  if (lines.empty() && has_separable_blocks(*jacobian))
    return {0., 2., 0.};
  const auto product = [&](const BasicVector<Number> &x, BasicVector<Number> &result)
  {
    result.resize(x.size());
    precondition([&](const auto &sink) { jacobian->apply(x, sink); },
                 [&](const unsigned b, const P *values)
                 { CellLanes<Number>::store(space(), batches[b], values, result); });
  };
  constexpr unsigned steps = 10;
  constexpr double safety = 1.1;
  const SpectrumBounds found =
      ritz_range<Number>(space().ranks(), product, noise<Number>(space()), steps);
  return {0., safety * found.greatest, safety * found.imaginary};
}

template <typename Number>
const BasicPack<Number> *Smoother<Number>::correct(const unsigned batch, const unsigned step,
                                                   P *residual)
{
  const auto [of_last, of_residual] = factors[step];
  P *last = &correction[starts[batch]];
  const std::size_t size = starts[batch + 1] - starts[batch];
  P *next = step + 1 < factors.size() ? last : residual;
  for (std::size_t i = 0; i < size; ++i)
    next[i] = step == 0 ? of_residual * residual[i] : of_residual * residual[i] + of_last * last[i];
  return next;
}

template <typename Number>
void Smoother<Number>::subtract_from_rhs(const unsigned batch, P *product) const
{
  std::transform(&rhs[starts[batch]], rhs.data() + starts[batch + 1], product, product,
                 std::minus());
}

template <typename Number>
void Smoother<Number>::start(BasicVector<Number> &x)
{
  precondition(
      [&](const auto &sink)
      {
        for (unsigned b = 0; b < batches.size(); ++b)
        {
          const std::size_t size = starts[b + 1] - starts[b];
          CellLanes<Number>::load(space(), batches[b], x, &rhs[starts[b]]);
          std::copy_n(&rhs[starts[b]], size, room(scratch[0], size));
          sink(b, scratch[0].data());
        }
      },
      [&](const unsigned b, P *values)
      { CellLanes<Number>::store(space(), batches[b], correct(b, 0, values), x); });
  iterate(x, 1);
}

/// The loop reads a batch's entries only before it finishes the batch, so x can change in place.
template <typename Number>
void Smoother<Number>::iterate(BasicVector<Number> &x, const unsigned first_step)
{
  for (unsigned step = first_step; step < factors.size(); ++step)
    precondition(
        [&](const auto &sink)
        {
          jacobian->apply(x,
                          [&](const unsigned b, P *values)
                          {
                            subtract_from_rhs(b, values);
                            sink(b, values);
                          });
        },
        [&](const unsigned b, P *values)
        { CellLanes<Number>::add(space(), batches[b], correct(b, step, values), x); });
}

template <typename Number>
void Smoother<Number>::restrict_residual(const BasicVector<Number> &x, const Space &low,
                                         BasicVector<Number> &result)
{
  result.resize(low.size());
  jacobian->apply(x,
                  [&](const unsigned b, P *values)
                  {
                    subtract_from_rhs(b, values);
                    const int degree = low.degree(batches[b].index[0]);
                    P *tested = room(scratch[0], low.block_size(degree));
                    TensorProduct<Number>::apply_all(
                        interpolation(degree + 1, batches[b].degree + 1).transposed,
                        low.dimension(), low.components(), values, tested, scratch[1]);
                    CellLanes<Number>::store(low, batches[b], tested, result);
                  });
}

template class Smoother<double>;
template class Smoother<float>;
} // namespace residua
