#include "simulation/field_means.h"

#include "operator/sampler.h"
#include "output/fields.h"

namespace residua
{
FieldMeans::FieldMeans(const Problem &problem, State &state_)
  : state(state_)
  , fields(output_fields(problem))
{
  for (const OutputField &field : fields)
    all = Formula::join({all, field.formula});
}

void FieldMeans::blend(const Snapshot &solution, const double share)
{
  const Space &space = solution.form.space();
  const unsigned m = space.components();
  if (share == 1.)
  {
    state.mean_rows = all.size();
    state.means.assign(space.size() / m * all.size(), 0.);
  }
  std::vector<Pack> values;
  sample_cells(space, solution.u, solution.time, 0,
               [&](const CellSamples &nodes)
               {
                 const CellBatch &batch = space.batches<double>().cells[nodes.batch];
                 evaluate_at_state(all, nodes.at, values);
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                 {
                   double *const means =
                       &state.means[space.offset(batch.index[lane]) / m * all.size()];
                   for (unsigned i = 0; i < all.size() * nodes.at.size; ++i)
                     means[i] += share * (values[i][lane] - means[i]);
                 }
               });
}

void FieldMeans::add_to(LagrangePiece &piece) const
{
  std::vector<Field> means(piece.point_fields.begin(),
                           piece.point_fields.begin() + static_cast<std::ptrdiff_t>(fields.size()));
  if (state.mean_rows > 0)
  {
    std::vector<OutputField> rows;
    unsigned row = 0;
    for (const OutputField &field : fields)
    {
      std::vector<Formula> parts;
      while (parts.size() < field.formula.size())
        parts.push_back(Formula::variable(state_variable(row++)));
      rows.push_back({field.name, Formula::join(parts)});
    }
    means = make_piece(state.space->with_components(row), state.means, 0., rows, {}).point_fields;
  }
  for (Field &mean : means)
  {
    mean.name = name_of_mean(mean.name);
    piece.point_fields.push_back(std::move(mean));
  }
}
} // namespace residua
