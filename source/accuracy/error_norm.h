#pragma once

#include "accuracy/tolerance.h"
#include "indicator/indicator.h"
#include "indicator/term_sizes.h"
#include "operator/sampler.h"

namespace residua
{
/// |e|^2 = the integral of grad e : K grad e + delta e^2, where K = dR / d grad u and delta are
/// taken point by point at a state u. All ranks must make the same calls.
class ErrorNorm
{
public:
  ErrorNorm(const Problem &problem, const CoarseMesh &mesh, const IndicatorNorm &indicator);

  double of(const Operator &form, const Vector &u, const Vector &e, double time);

  /// Of u less the exact solution.
  double of_error(const Space &space, const Vector &u, double time);

  /// The square of that on a batch of points, at which `at` has u.
  double squared_error(const PointBatch<Pack> &at, const Pack *weights);

  /// u, parted into its mean and the rest.
  struct Spread
  {
    double variation = 0.;
    std::vector<double> means;
    /// For each component, the squared norm of the constant 1.
    std::vector<double> units;
    /// The variation's part without the gradient.
    double variation_of_values = 0.;
    /// As in Accuracy.
    std::optional<double> error_of_geometry = {};

    double whole() const;
  };

  Spread spread_of(const Operator &form, const Vector &u, double time);

private:
  /// The quadrature weights, lessened near point sources.
  const Pack *faded(const PointBatch<Pack> &at, const Pack *weights);
  /// Sets `deltas`, and returns the part of the gradient.
  Pack gradient_part(const PointBatch<Pack> &at, const Pack *weights, const Pack *grad_e);
  Pack by_whole_tensor(const PointBatch<Pack> &at, const Pack *weights, const Pack *grad_e);
  double value_part(unsigned size, const Pack *weights, const Pack *e) const;
  double square(const PointBatch<Pack> &at, const Pack *weights, const Pack *e, const Pack *grad_e);
  /// That of e and the samples' gradient, with a factor for each cell.
  double weighted_square(const CellBatch &batch, const std::vector<double> &factors,
                         const CellSamples &cells, const Pack *e);
  void take_constants(const PointBatch<Pack> &at);
  void set_deltas(const PointBatch<Pack> &at);

  const Problem &problem;
  int dim;
  unsigned m;
  double diameter;
  std::optional<double> given_delta;
  std::optional<double> given_eps;
  /// The factor of that delta; empty for 1.
  Formula capacity;
  Formula fading;
  /// Whether K and delta are the same everywhere and always.
  bool is_constant;
  /// If so, [row][column] over the directions and components.
  std::vector<double> tensor;
  TermSizes sizes;
  /// [component][q], divided by the component's squared size. One point stands for all constant
  /// ones.
  std::vector<Pack> deltas;
  std::vector<Pack> capacities;
  std::vector<Pack> faded_weights;
  std::vector<Dual> duals;
  std::vector<Pack> difference;
};

/// The norm of what round-off may leave in a discrete solution.
double round_off(const Operator &form, const Vector &u, const NormWeights &weights);
} // namespace residua
