#include "operator/loop.h"

#include "space/lanes.h"

#include <utility>

namespace residua
{
namespace
{
/// Written as a loop, this would go through memory and stall.
template <typename P, std::size_t... lane>
typename P::Mask widen(const Schedule::Move::Lanes &lanes, std::index_sequence<lane...> /*all*/)
{
  return typename P::Mask{+lanes[lane]...};
}

/// Calls visit(place among the faces' traces, place among the cells' traces).
template <typename Visit>
void for_each_node(const Schedule::Move &move, const unsigned nodes, const unsigned count,
                   const Visit &visit)
{
  const unsigned size = nodes * count;
  if (move.node_order == nullptr)
  {
#pragma GCC unroll 2
    for (unsigned i = 0; i < size; ++i)
      visit(i, i);
  }
  else
    for (unsigned first = 0; first < size; first += nodes)
      for (unsigned i = 0; i < nodes; ++i)
        visit(first + i, first + move.node_order[i]);
}

template <typename P>
void gather(const Schedule::Move &move, const bool is_first, const unsigned nodes,
            const unsigned count, const P *cells, P *faces)
{
  const typename P::Mask index = widen<P>(move.cell_lane, std::make_index_sequence<P::width>());
  const typename P::Mask taken = index >= 0;
  if (is_first)
    for_each_node(move, nodes, count,
                  [=](const unsigned f, const unsigned c) { faces[f] = permute(cells[c], index); });
  else
    for_each_node(move, nodes, count,
                  [=](const unsigned f, const unsigned c)
                  { faces[f] = select(taken, permute(cells[c], index), faces[f]); });
}

template <typename P>
void scatter(const Schedule::Move &move, const unsigned nodes, const unsigned count, const P *faces,
             P *cells)
{
  const typename P::Mask index = widen<P>(move.face_lane, std::make_index_sequence<P::width>());
  const typename P::Mask taken = index >= 0;
  const auto moved = [=](const unsigned f)
  { return select(taken, permute(faces[f], index), P(0)); };
  if (move.is_first_to_test)
    for_each_node(move, nodes, count,
                  [=](const unsigned f, const unsigned c) { cells[c] = moved(f); });
  else
    for_each_node(move, nodes, count,
                  [=](const unsigned f, const unsigned c) { cells[c] += moved(f); });
}
} // namespace

template <typename Number>
Loop<Number>::Loop(std::shared_ptr<const Space> space_, const Integration integration,
                   std::shared_ptr<const ModeProjection> projection_)
  : space(std::move(space_))
  , batches(&space->batches<Number>())
  , projection(std::move(projection_))
  , trace_fields(integration.trace_fields())
  , evaluator(*space, integration)
{
}

template <typename Number>
TraceRule::Faces Loop<Number>::faces_at(const std::array<Schedule::Slot, 6> &slots)
{
  TraceRule::Faces faces = {};
  if constexpr (std::is_same_v<Number, double>)
    for (int face = 0; face < 2 * space->dimension(); ++face)
      faces[face] = &workspace[slots[face]];
  return faces;
}

template <typename Number>
void Loop<Number>::prepare(const BasicVector<Number> &u, Integrand<Number> &integrand)
{
  trace_rule = integrand.trace_rule();
  if (schedule.steps.empty())
  {
    schedule = Schedule(*space, *batches, trace_fields);
    workspace.assign(schedule.workspace, P(0));
  }
  space->fetch_ghosts(u, ghosts);
}

template <typename Number>
void Loop<Number>::begin(const Schedule::Step step, const BasicVector<Number> &u)
{
  const bool is_ghost = step.action == Schedule::Action::begin_ghosts;
  const CellBatch &batch = (is_ghost ? batches->ghosts : batches->cells)[step.batch];
  P *values = evaluator.begin(batch);
  CellLanes<Number>::load(*space, batch, is_ghost ? ghosts : u, values);
  const unsigned number = step.batch + (is_ghost ? batches->cells.size() : 0);
  write_traces(batch, schedule.cells[number], values);
  if constexpr (std::is_same_v<Number, double>)
    if (trace_rule != nullptr)
      trace_rule->amend_traces(number, values, faces_at(schedule.cells[number].traces));
}

template <typename Number>
void Loop<Number>::run(const BasicVector<Number> &u, Integrand<Number> &integrand, const Sink &sink)
{
  prepare(u, integrand);
  for (std::size_t i = 0; i < schedule.steps.size(); ++i)
  {
    constexpr std::size_t look_ahead = 3;
    if (i + look_ahead < schedule.steps.size())
      expect(schedule.steps[i + look_ahead], u, integrand);
    switch (const Schedule::Step step = schedule.steps[i]; step.action)
    {
    case Schedule::Action::begin_ghosts:
      begin(step, u);
      break;
    case Schedule::Action::begin_cells:
      begin(step, u);
      evaluator.integrate(step.batch, integrand, &workspace[schedule.cells[step.batch].result]);
      break;
    case Schedule::Action::faces:
      do_faces(step.batch, integrand);
      break;
    case Schedule::Action::finish_cells:
      finish_cells(step.batch, sink);
      break;
    }
  }
}

template <typename Number>
void Loop<Number>::expect(const Schedule::Step step, const BasicVector<Number> &u,
                          const Integrand<Number> &integrand) const
{
  if (step.action == Schedule::Action::faces)
    integrand.expect_faces(step.batch);
  if (step.action != Schedule::Action::begin_cells)
    return;
  integrand.expect_cells(step.batch);
  const CellBatch &batch = batches->cells[step.batch];
  const unsigned size = std::min<unsigned>(space->block_size(batch.degree), 8 * P::width);
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
    for (unsigned i = 0; i < size; i += P::width)
      __builtin_prefetch(&u[space->offset(batch.index[lane]) + i]);
}

template <typename Number>
void Loop<Number>::visit(const BasicVector<Number> &u, Integrand<Number> &integrand,
                         const bool with_cells)
{
  prepare(u, integrand);
  for (const Schedule::Step step : schedule.steps)
    if (step.action == Schedule::Action::faces)
    {
      gather_traces(step.batch);
      integrand.face(step.batch, evaluator.evaluate_faces(integrand.needs_tangents(step.batch)),
                     nullptr);
    }
    else if (step.action != Schedule::Action::finish_cells)
    {
      begin(step, u);
      if (with_cells && step.action == Schedule::Action::begin_cells)
        integrand.cell(step.batch, evaluator.evaluate(), nullptr);
    }
}

template <typename Number>
void Loop<Number>::run(const BasicVector<Number> &u, Integrand<Number> &integrand,
                       BasicVector<Number> &result)
{
  result.resize(u.size());
  run(u, integrand,
      [&](const unsigned b, const P *integrals)
      { CellLanes<Number>::store(*space, batches->cells[b], integrals, result); });
}

template <typename Number>
void Loop<Number>::write_traces(const CellBatch &batch, const Schedule::CellSlots &slots,
                                const P *values)
{
  const unsigned n = batch.degree + 1;
  const Basis1D &functions = basis(n);
  for (int d = 0; d < space->dimension(); ++d)
  {
    const int lower = 2 * d;
    TensorProduct<Number>::to_ends(
        functions, trace_fields, {space->dimension(), n, d, space->components()}, values,
        &workspace[slots.traces[lower]], &workspace[slots.traces[lower + 1]]);
  }
}

template <typename Number>
typename Evaluator<Number>::FaceArrays Loop<Number>::gather_traces(const unsigned batch)
{
  const FaceBatch &faces = batches->faces[batch];
  const auto arrays = evaluator.begin(faces);
  const unsigned count = trace_fields * space->components();
  const unsigned *first = &schedule.first_move[std::size_t{2} * batch];
  for (unsigned side = 0; side < faces.sides(); ++side)
    for (unsigned i = first[side]; i < first[side + 1]; ++i)
      gather(schedule.moves[i], i == first[side],
             power(faces.degrees[side] + 1, space->dimension() - 1), count,
             &workspace[schedule.moves[i].traces], arrays.traces[side]);
  return arrays;
}

template <typename Number>
void Loop<Number>::do_faces(const unsigned batch, Integrand<Number> &integrand)
{
  const auto arrays = gather_traces(batch);
  evaluator.integrate(batch, integrand, trace_rule);

  const FaceBatch &faces = batches->faces[batch];
  const unsigned count = trace_fields * space->components();
  const unsigned *first = &schedule.first_move[std::size_t{2} * batch];
  for (unsigned side = 0; side < faces.sides(); ++side)
    for (unsigned i = first[side]; i < first[side + 1]; ++i)
      if (const Schedule::Move &move = schedule.moves[i]; move.integrals != Schedule::nowhere)
        scatter(move, power(faces.degrees[side] + 1, space->dimension() - 1), count,
                arrays.integrals[side], &workspace[move.integrals]);
}

template <typename Number>
void Loop<Number>::finish_cells(const unsigned batch, const Sink &sink)
{
  const Schedule::CellSlots &slots = schedule.cells[batch];
  const unsigned n = batches->cells[batch].degree + 1;
  const Basis1D &functions = basis(n);
  P *result = &workspace[slots.result];
  for (int d = 0; d < space->dimension(); ++d)
  {
    const int lower = 2 * d;
    TensorProduct<Number>::from_ends(
        functions, trace_fields, {space->dimension(), n, d, space->components()},
        &workspace[slots.integrals[lower]], &workspace[slots.integrals[lower + 1]], result);
  }
  if constexpr (std::is_same_v<Number, double>)
  {
    if (trace_rule != nullptr)
      trace_rule->amend_lift(batch, faces_at(slots.integrals), result);
    if (projection)
      projection->keep_modes(batch, result);
  }
  sink(batch, result);
}

template class Loop<double>;
template class Loop<float>;
} // namespace residua
