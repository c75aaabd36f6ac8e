#pragma once

#include <residua/formula.h>
#include <residua/mesh.h>
#include <residua/plugin.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace residua
{
/// The solution at `count` quadrature points. The point's index i runs fastest in every array.
struct Samples
{
  std::size_t count = 0;
  const double *x = nullptr;        ///< [direction][i]
  const double *weight = nullptr;   ///< [i]; the weights of all samples add up to the measure.
  const double *u = nullptr;        ///< [component][i]
  const double *grad_u = nullptr;   ///< [direction][component][i]
  const double *material = nullptr; ///< As in FormulaArguments.
};

/// The discrete solution, as a postprocessor sees it.
class Solution
{
public:
  virtual ~Solution() = default;

  virtual int dimension() const = 0;
  virtual double time() const = 0;
  virtual const std::vector<std::string> &components() const = 0;

  /// `Equation/Exact solution`; empty if the case has none.
  virtual const Formula &exact() const = 0;

  /// Visits this rank's cells with Gauss rules of degree + 1 + `extra_points` points a direction.
  virtual void sample(int extra_points,
                      const std::function<void(const Samples &)> &visit) const = 0;

  /// Adds up each entry over the ranks. All ranks must call it.
  virtual void sum_over_ranks(std::vector<double> &values) const = 0;

  /// The components at a point: the mean of the cells that touch it, or nothing outside the mesh.
  /// All ranks must call it.
  virtual std::optional<std::vector<double>> value_at(const Coordinates &point) const = 0;
};

/// Where a postprocessor's figures go.
class Results
{
public:
  virtual ~Results() = default;

  /// Sets a member of summary.json, such as {"errors", "u", "L2"}, and a column of statistics.csv.
  /// With a `heading`, the figure also appears on the terminal.
  virtual void set(const std::vector<std::string> &path, double value,
                   const std::string &heading) = 0;

  /// Sets a member of summary.json to a list.
  virtual void set_list(const std::vector<std::string> &path,
                        const std::vector<double> &values) = 0;
};

/// Derives figures from the solution after each cycle. Listed in `Output/Postprocessors`.
class Postprocessor : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::postprocessor;

  /// Called once before anything is solved, with the initial condition. Throws InputError if the
  /// postprocessor's keys do not fit the case.
  virtual void check(const Solution & /*solution*/) const {}

  virtual void evaluate(const Solution &solution, Results &results) const = 0;
};
} // namespace residua
