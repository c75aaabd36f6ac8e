#include "stream.h"

#include <algorithm>
#include <cctype>
#include <numeric>

using namespace residua;

/// From the scheme's own fluxes of momentum, which converge faster than the stress does.
class Forces : public Postprocessor
{
public:
  explicit Forces(Parameters &parameters)
    : names(parameters.names("Forces on", "",
                             "The boundaries on which to report the force of a flow."))
    , area(read_reference_area(parameters))
    , where(parameters.location("Forces on"))
    , is_axisymmetric(parameters.is_axisymmetric())
  {
  }

  void check(const Solution &solution) const override
  {
    if (!names.empty())
      demand_gas(solution, where, "Forces on");
    for (const std::string &name : names)
      solution.sample_boundary(name, where, [](const BoundarySamples & /*samples*/) {});
  }

  void evaluate(const Solution &solution, Results &results) const override
  {
    const int dim = solution.dimension();
    for (const std::string &name : names)
    {
      // The force of the pressure, that of the stress, and the integral of the normal.
      std::vector<double> sums(3 * dim);
      solution.sample_boundary(
          name, where,
          [&](const BoundarySamples &at)
          {
            // Round an axis, the radial forces cancel.
            for (int d = 0; d < (is_axisymmetric ? 1 : dim); ++d)
              for (std::size_t i = 0; i < at.count; ++i)
              {
                sums[d] += at.weight[i] * at.convective_flux[(d + 1) * at.count + i];
                sums[dim + d] += at.weight[i] * at.viscous_flux[(d + 1) * at.count + i];
                sums[2 * dim + d] += at.weight[i] * at.normal[d * at.count + i];
              }
          });
      solution.sum_over_ranks(sums);
      results.set_list({"forces", name, "pressure"}, {sums.begin(), sums.begin() + dim});
      results.set_list({"forces", name, "viscous"}, {sums.begin() + dim, sums.begin() + 2 * dim});

      const Stream stream(ambient_gas(solution));
      Coordinates force = {};
      for (int d = 0; d < dim; ++d)
        force[d] = (sums[d] + sums[dim + d] - stream.pressure * sums[2 * dim + d]) /
                   (stream.dynamic_pressure * area);
      const bool is_first = name == names.front();
      results.set({"forces", name, "drag"}, dot(force, stream.along), is_first ? "drag" : "");
      results.set({"forces", name, "lift"}, dot(force, stream.across), is_first ? "lift" : "");
    }
  }

  void tabulate(const Solution &solution, Tables &tables) const override
  {
    const int dim = solution.dimension();
    std::vector<std::string> columns;
    for (const std::string prefix : {"", "n"})
      for (int d = 0; d < dim; ++d)
        columns.push_back(prefix + "xyz"[d]);
    columns.insert(columns.end(), {"p", "cp", "cf", "heat_flux"});

    for (const std::string &name : names)
    {
      const Stream stream(ambient_gas(solution));
      const Formula to_components = solution.physics().variables().to_components;
      std::vector<std::vector<double>> rows;
      solution.sample_boundary(name, where,
                               [&](const BoundarySamples &at)
                               {
                                 const std::vector<GasState> gas =
                                     gas_states(solution, to_components, at.u, at.count);
                                 for (std::size_t i = 0; i < at.count; ++i)
                                   if (at.weight[i] > 0.)
                                     rows.push_back(row_of(at, i, dim, gas[i], stream));
                               });
      std::string file = "wall-" + name;
      std::replace_if(
          file.begin(), file.end(),
          [](const unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
      tables.write(file, columns, rows);
    }
  }

private:
  static std::vector<double> row_of(const BoundarySamples &at, const std::size_t i, const int dim,
                                    const GasState &gas, const Stream &stream)
  {
    const auto vector = [&](const double *rows)
    {
      Coordinates result = {};
      for (int d = 0; d < dim; ++d)
        result[d] = rows[d * at.count + i];
      return result;
    };
    const Coordinates x = vector(at.x);
    const Coordinates normal = vector(at.normal);
    Coordinates shear = vector(at.viscous_flux + at.count);
    const double heat = at.viscous_flux[(dim + 1) * at.count + i] - dot(shear, gas.v);
    const double normal_stress = dot(shear, normal);
    for (int d = 0; d < dim; ++d)
      shear[d] -= normal_stress * normal[d];

    std::vector<double> row(x.begin(), x.begin() + dim);
    row.insert(row.end(), normal.begin(), normal.begin() + dim);
    row.insert(row.end(), {gas.p, (gas.p - stream.pressure) / stream.dynamic_pressure,
                           std::copysign(std::sqrt(dot(shear, shear)), dot(shear, stream.along)) /
                               stream.dynamic_pressure,
                           heat});
    return row;
  }

  std::vector<std::string> names;
  double area;
  Location where;
  bool is_axisymmetric;
};

RESIDUA_PLUGIN(Forces, "forces",
               "The force of a flow on walls, and its pressure and friction along them.")
