#pragma once

#include <residua/formula.h>
#include <residua/mesh.h>
#include <residua/physics.h>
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
  /// The equation's own components, where u has its variables; else the same as u.
  const double *conserved = nullptr;
};

/// The same on a boundary.
struct BoundarySamples
{
  std::size_t count = 0;
  const double *x = nullptr;      ///< [direction][i]
  const double *normal = nullptr; ///< [direction][i], outwards.
  const double *weight = nullptr; ///< [i]; points of weight 0 are to be skipped.
  const double *u = nullptr;      ///< [component][i]
  /// The scheme's own fluxes out of the domain, of the equation's own components.
  const double *convective_flux = nullptr;
  const double *viscous_flux = nullptr;
};

/// The discrete solution, as a postprocessor sees it.
class Solution
{
public:
  virtual ~Solution() = default;

  virtual int dimension() const = 0;
  virtual double time() const = 0;
  /// The equation's variables: for a flow, rho, u, v, w and p.
  virtual const std::vector<std::string> &components() const = 0;
  virtual const Physics &physics() const = 0;

  /// The mean of the variables in the free stream, or failing that at the start.
  virtual const std::vector<double> &ambient_state() const = 0;

  /// `Equation/Exact solution`; empty if the case has none.
  virtual const Formula &exact() const = 0;

  /// Visits this rank's cells with Gauss rules of degree + 1 + `extra_points` points a direction.
  virtual void sample(int extra_points,
                      const std::function<void(const Samples &)> &visit) const = 0;

  /// The same with rules that integrate the error against exact(): cells are cut into pieces where
  /// that has a peak, a layer, a jump or a singularity. All ranks must call it.
  virtual void sample_errors(const std::function<void(const Samples &)> &visit) const
  {
    sample(2, visit);
  }

  /// Visits this rank's faces on the boundary of that name or id. All ranks must call it. Throws
  /// InputError at `where` if there is no such boundary.
  virtual void sample_boundary(const std::string &name, const Location &where,
                               const std::function<void(const BoundarySamples &)> &visit) const = 0;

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

/// Where a postprocessor's tables go.
class Tables
{
public:
  virtual ~Tables() = default;

  /// Writes NAME.csv anew, with the rows of all ranks, sorted and without repeats. All ranks must
  /// call it.
  virtual void write(const std::string &name, const std::vector<std::string> &columns,
                     const std::vector<std::vector<double>> &rows) = 0;
};

/// Derives figures from the solution after each cycle or step. Listed in `Output/Postprocessors`.
class Postprocessor : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::postprocessor;

  /// Called once before anything is solved, with the initial condition. Throws InputError if the
  /// postprocessor's keys do not fit the case.
  virtual void check(const Solution & /*solution*/) const {}

  virtual void evaluate(const Solution &solution, Results &results) const = 0;

  /// Called after each cycle, or at each output time.
  virtual void tabulate(const Solution & /*solution*/, Tables & /*tables*/) const {}
};
} // namespace residua
