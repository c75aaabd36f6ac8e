#include "simulation/checks/table_ranges.h"

#include "formula/table_excesses.h"
#include "operator/sampler.h"
#include "problem/point_list.h"
#include "problem/sample_sites.h"

#include <fmt/format.h>

#include <set>

namespace residua
{
namespace
{
class Excursions
{
public:
  Excursions(const Case &input_, const State &state_)
    : input(input_)
    , state(state_)
    , equation(Parameters(input.root).subsection("Equation"))
  {
  }

  void try_data()
  {
    const LocalMesh &mesh = state.space->mesh();
    const SampleSites samples(mesh, 3000);
    std::vector<FormulaTrial> trials = ParameterFile::trials(equation);
    for (const auto &[position, strength] : input.problem.point_sources)
      trials.push_back({{}, "Equation/Point sources", Formula::join({position, strength})});
    try_data(trials, samples.inside(50'000));
    for (unsigned boundary = 0; boundary < mesh.coarse->boundaries().size(); ++boundary)
      try_data(ParameterFile::trials(input.problem.boundary_keys(boundary)),
               samples.on_boundary(boundary));
  }

  void try_state(const double time)
  {
    const std::vector<std::string> rows =
        with_derivative_names(input.problem.components, state.space->dimension());
    for (const FormulaTrial &trial : ParameterFile::trials(equation))
      if (const std::vector<std::string> &names = trial.state_names;
          !names.empty() && names.size() <= rows.size() &&
          std::equal(names.begin(), names.end(), rows.begin()))
        for (const TableExcess &call : table_excesses(trial.formula))
          if (call.excess.depends_on(Variable::state))
            try_state(call, trial.key, time);
  }

  const std::string &warnings() const { return text; }

private:
  void try_data(const std::vector<FormulaTrial> &trials, const std::vector<Site> &sites)
  {
    constexpr int intervals = 8;
    const PointList points(*state.space->mesh().coarse, sites.data(), sites.size());
    std::vector<Pack> storage;
    for (const FormulaTrial &trial : trials)
      for (const TableExcess &call : table_excesses(trial.formula))
        if (!call.excess.depends_on(Variable::state))
        {
          Vector excesses;
          for (int i = 0; i <= intervals && !sites.empty(); ++i)
            points.append(evaluate(call.excess,
                                   points.at(input.problem.data.end_time * i / intervals), storage),
                          1, excesses);
          judge(call, trial.key, excesses, 1e-6);
        }
  }

  void try_state(const TableExcess &call, const std::string &key, const double time)
  {
    Vector excesses;
    std::vector<Pack> storage;
    sample_cells(*state.space, state.u, time, 0,
                 [&](const CellSamples &cells)
                 {
                   const double *const values =
                       numbers(evaluate_at_state(call.excess, cells.at, storage));
                   for (std::size_t i = 0; i < std::size_t{cells.at.size} * Pack::width; ++i)
                     if (values[i] != 0. && numbers(cells.weights)[i] != 0.)
                       excesses.push_back(values[i]);
                 });
    // A discrete solution overshoots a little.
    judge(call, key, excesses, 1e-2);
  }

  /// `slack` is a share of the table's range.
  void judge(const TableExcess &call, const std::string &key, const Vector &excesses,
             const double slack)
  {
    double below = 0.;
    double above = 0.;
    for (const double excess : excesses)
    {
      below = std::max(below, -excess);
      above = std::max(above, excess);
    }
    below = state.space->ranks().max(below);
    above = state.space->ranks().max(above);
    const formula::Table &table = *call.table;
    const formula::Range span = table.span(call.axis);
    if (std::max(below, above) > slack * span.width() && told.insert(table.name()).second)
      text += fmt::format(
          "\nWarning: {} asks the table '{}' for {:.6g}, but {} from {} to {}. The value at its "
          "end is used.",
          key, table.name(), above > below ? span.high + above : span.low - below,
          table.axes() == 1 ? "it goes" : fmt::format("argument {} goes", call.axis + 1), span.low,
          span.high);
  }

  const Case &input;
  const State &state;
  const Parameters equation;
  std::set<std::string> told;
  std::string text;
};
} // namespace

std::string table_warnings_at_start(const Case &input, const State &state)
{
  if (input.file.tables().empty())
    return "";
  Excursions excursions(input, state);
  excursions.try_data();
  if (input.problem.regime == Regime::unsteady)
    excursions.try_state(0.);
  return excursions.warnings();
}

std::string table_warnings_at_end(const Case &input, const State &state)
{
  Excursions excursions(input, state);
  excursions.try_state(input.problem.data.end_time);
  return excursions.warnings();
}
} // namespace residua
