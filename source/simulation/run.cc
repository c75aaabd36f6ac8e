#include "simulation/run.h"

#include "output/fields.h"
#include "output/solution_view.h"
#include "output/table_files.h"
#include "solver/spectrum.h"

#include <fmt/format.h>

namespace residua
{
void Counts::keep(Ledger &ledger)
{
  ledger.keep("cycle", cycle);
  ledger.keep("steps", steps);
  ledger.keep("time", time);
  ledger.keep("stages", stages);
  ledger.keep("newton steps", newton_steps);
  ledger.keep("linear iterations", linear_iterations);
}

Record count_figures(const Counts &counts, const Operator &form)
{
  const Space &space = form.space();
  const Communicator &ranks = space.ranks();
  const auto [lowest, highest] = space.degree_range();
  double measure = 0.;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    measure += form.volume(cell);

  Record record;
  record.entries = {
      {{}, "cycle", "cycle", as_count(counts.cycle)},
      {{"cycles"}, "", "", as_count(counts.cycle + 1)},
      {{"steps"}, "step", "", as_count(counts.steps)},
      {{"stages"}, "", "", as_count(counts.stages)},
      {{"time"}, "time", "", counts.time},
      {{"cells"}, "cells", "cells", as_count(ranks.count(space.mesh().owned))},
      {{"dofs"}, "dofs", "unknowns", as_count(form.unknowns())},
      {{"degrees"}, "", "", std::vector<std::int64_t>{lowest, highest}},
      {{},
       "",
       "degrees",
       lowest < highest ? fmt::format("{}-{}", lowest, highest) : std::to_string(lowest)},
      {{}, "max_degree", "", as_count(highest)},
      {{"measure"}, "", "", ranks.sum(measure)},
      {{"newton_steps"}, "newton_steps", "", as_count(counts.newton_steps)},
      {{"linear_iterations"},
       "linear_iterations",
       "iterations",
       as_count(counts.linear_iterations)}};
  return record;
}

void add_solution_figures(const Case &input, const Operator &form, const Vector &u,
                          const double time, Record &record, ErrorVisitor *const sharer,
                          const Vector *const shown)
{
  SolutionView view(form, shown != nullptr ? *shown : u, time);
  view.take_fluxes_from(u);
  view.share_error_samples(sharer);
  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->evaluate(view, record);
  if (input.problem.capturing)
    record.set({"shock_capturing", "share"}, form.dissipation().viscous_share, "viscous cells");
  if (input.reports_spectrum)
    for (const auto &[name, range] : {std::pair("mass", mass_spectrum(form)),
                                      std::pair("stiffness", stiffness_spectrum(form, u, time))})
    {
      record.set({"spectrum", name, "least"}, range[0], "");
      record.set({"spectrum", name, "greatest"}, range[1], "");
      record.set({"spectrum", name, "condition"}, range[1] / range[0],
                 fmt::format("cond({})", name));
    }
}

LagrangePiece piece_of(const Case &input, const Space &space, const Vector &u, const double time,
                       const std::vector<Field> &indicators)
{
  LagrangePiece piece = make_piece(space, u, time, output_fields(input.problem), indicators);
  for (const FieldSource *const source : input.output.field_sources())
    for (Field &field : source->point_fields({input.problem, space, u, time}, piece))
      piece.point_fields.push_back(std::move(field));
  return piece;
}

void write_tables(const Run &run, const Operator &form, const Vector &u, const double time,
                  const Vector *const shown)
{
  TableFiles tables(run.folder, form.space().ranks());
  SolutionView view(form, shown != nullptr ? *shown : u, time);
  view.take_fluxes_from(u);
  for (const auto &postprocessor : run.input.output.postprocessors)
    postprocessor->tabulate(view, tables);
}
} // namespace residua
