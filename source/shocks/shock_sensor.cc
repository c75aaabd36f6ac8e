#include "shocks/shock_sensor.h"

#include "base/ledger.h"
#include "mesh/forest/ghost_exchange.h"
#include "shocks/cell_viscosity.h"
#include "space/components.h"
#include "space/lanes.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// A flow is calm if jumps so many times as large would get nothing.
constexpr double calm_margin = 4.;

Pack gather(const CellBatch &cells, const std::vector<double> &of_cell)
{
  Pack values = 0.;
  for (unsigned lane = 0; lane < Pack::width; ++lane)
    values.set(lane, of_cell[cells.index[lane]]);
  return values;
}

/// The value of largest size of each component. The mean of a standing shock has no speed.
void take_extremes(const Pack *values, const unsigned nodes, std::vector<Pack> &state)
{
  for (Pack &extreme : state)
    for (unsigned node = 0; node < nodes; ++node, ++values)
      extreme = select(abs(*values) > abs(extreme), *values, extreme);
}
} // namespace

ShockSensor::ShockSensor(Operator &form_)
  : Observer(form_)
  , added(form_.dissipation())
  , problem(form.problem())
  , space(form.space())
  , crossing(form)
  , jumps(space.mesh().owned)
  , expansions(space.mesh().owned, INFINITY)
  , means(space.components())
{
  const std::vector<std::string> carried = problem.physics->carried_quantities();
  for (const std::string &name : problem.positives)
    is_carried.push_back(std::find(carried.begin(), carried.end(), name) != carried.end());
}

void ShockSensor::keep(Ledger &ledger)
{
  ledger.keep("sensor/calm", calm);
  ledger.keep("sensor/trusts expansions", trusts_expansions);
}

void ShockSensor::measure_sizes(const Vector &u)
{
  sizes.assign(space.components(), 1e-300);
  for_each_component(space, u.data(),
                     [&](const unsigned c, const double *first, const double *end)
                     {
                       for (; first != end; ++first)
                         sizes[c] = std::max(sizes[c], std::abs(*first));
                     });
  for (double &size : sizes)
    size = space.ranks().max(size);
  // A component that is all but 0, as the momentum of water at rest, is not measured by itself.
  double largest = 0.;
  for (std::size_t c = 0; c < sizes.size(); ++c)
    largest = std::max(largest, sizes[c] / problem.reference[c]);
  for (std::size_t c = 0; c < sizes.size(); ++c)
    sizes[c] = std::max(sizes[c], 0.1 * largest * problem.reference[c]);
}

void ShockSensor::add_volume_flow(const unsigned batch, const Pack *in)
{
  const FaceBatch &faces = space.batches<double>().faces[batch];
  const Quadrature &rule = form.face_rule(batch);
  const MappingData &mapping = form.face_geometry(batch).sides[0];
  mapping.normals(rule, room(normal, space.dimension() * rule.size));
  std::array<Pack, 2> flows = {};
  for (unsigned side = 0; side < faces.sides(); ++side)
  {
    if (!problem.physics->normal_velocities(
            {rule.size, 0., nullptr, normal.data(), in + side * side_size(batch)},
            room(values, rule.size)))
      return;
    for (unsigned q = 0; q < rule.size; ++q)
      flows[side] += mapping.measure(q) * rule.weights[q] * values[q];
  }
  const Pack mean = 0.5 * (flows[0] + flows[faces.sides() - 1]);
  for (unsigned lane = 0; lane < faces.lanes; ++lane)
    for (unsigned side = 0; side < faces.sides(); ++side)
    {
      std::array<double, 2> &out =
          outflows[side_of(space.mesh().faces[faces.index[lane]], side).cell];
      out[0] += side == 0 ? flows[0][lane] : -flows[1][lane];
      out[1] += side == 0 ? mean[lane] : -mean[lane];
    }
}

void ShockSensor::see_faces(const unsigned batch, const Pack *in)
{
  const FaceBatch &faces = space.batches<double>().faces[batch];
  if (trusts_expansions)
    add_volume_flow(batch, in);
  if (faces.sides() == 1)
    return see_boundary(batch, in);
  const Quadrature &rule = form.face_rule(batch);
  const unsigned size = rule.size;
  const std::size_t count = sizes.empty() ? problem.positives.size() : sizes.size();
  std::array<const Pack *, 2> sides = {in, in + side_size(batch)};
  for (unsigned side = 0; sizes.empty() && side < 2; ++side)
  {
    Pack *quantities = room(values, 2 * count * size) + side * count * size;
    problem.physics->positives({size, 0., nullptr, nullptr, sides[side]}, quantities);
    sides[side] = quantities;
  }

  Pack jump = 0.;
  Pack contact = 0.;
  for (std::size_t k = 0; k < count; ++k)
  {
    Pack difference = 0.;
    Pack sum = 0.;
    for (unsigned q = 0; q < size; ++q)
    {
      const Pack inner = sides[0][k * size + q];
      const Pack outer = sides[1][k * size + q];
      difference += rule.weights[q] * abs(inner - outer);
      sum += rule.weights[q] * (abs(inner) + abs(outer));
    }
    Pack &largest = sizes.empty() && is_carried[k] ? contact : jump;
    largest = max(largest, min(2. * difference / (sizes.empty() ? sum : sizes[k]), 2.));
  }
  note(faces, jump, found);
  note(faces, contact, contacts);
}

/// A stream that runs into a wall is a shock before any jump shows between the cells.
void ShockSensor::see_boundary(const unsigned batch, const Pack *in)
{
  const FaceBatch &faces = space.batches<double>().faces[batch];
  const Quadrature &rule = form.face_rule(batch);
  const MappingData &mapping = form.face_geometry(batch).sides[0];
  const std::size_t size = rule.size;
  mapping.normals(rule, room(normal, space.dimension() * size));
  PointBatch<Pack> at = {rule.size, now, nullptr, normal.data(), in};
  Pack *inner = room(values, (3 + space.components()) * size);
  if (!problem.physics->normal_velocities(at, inner))
    return;
  Pack *outer = inner + size;
  Pack *speed = outer + size;
  Pack *state = speed + size;
  mapping.place(rule, x, at);
  problem.physics->wave_speeds(at, speed);
  problem.condition(faces.boundary).states(at, state, nullptr);
  problem.physics->normal_velocities(at.with<Pack>(state, nullptr), outer);
  Pack jump = 0.;
  for (unsigned q = 0; q < size; ++q)
    jump += select(speed[q] > 0., rule.weights[q] * (inner[q] - outer[q]) / speed[q], Pack(0.));
  note(faces, min(jump, 2.), found);
}

void ShockSensor::note(const FaceBatch &faces, const Pack jump, std::vector<double> &largest) const
{
  for (unsigned lane = 0; lane < faces.lanes; ++lane)
    for (unsigned side = 0; side < faces.sides(); ++side)
    {
      double &own = largest[side_of(space.mesh().faces[faces.index[lane]], side).cell];
      own = std::max(own, jump[lane]);
    }
}

bool ShockSensor::adds_nothing(const Roughness &cells) const
{
  const Dissipation dissipation = problem.capturing->dissipation(cells);
  return all_lanes(dissipation.viscosity + dissipation.blend <= 0.);
}

void ShockSensor::take_means(const unsigned batch, const Vector &u)
{
  const CellBatch &cells = space.batches<double>().cells[batch];
  CellLanes<double>::load(space, cells, u, room(values, space.block_size(cells.degree)));
  cell_means(form, batch, values.data(), means.data());
}

/// A contact moves with the flow. Times the Mach number, its jump gets a viscosity that scales with
/// that speed and not with sound's, and a difference of temperature in still air gets none.
void ShockSensor::weigh_contacts(const Vector &u)
{
  has_contacts = false;
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const CellBatch &cells = batches[b];
    const Pack contact = gather(cells, contacts);
    const Pack others = gather(cells, found);
    if (all_lanes(contact <= others) || adds_nothing({cells.degree, calm_margin * contact}))
      continue;
    has_contacts = true;
    take_means(b, u);
    const Pack jump = max(others, min(crossing.mach_number(b, means.data(), now), 1.) * contact);
    for (unsigned lane = 0; lane < cells.lanes; ++lane)
      found[cells.index[lane]] = jump[lane];
  }
}

/// A jump of a shock's size, as at an impulsive start, speaks against it too.
bool ShockSensor::is_subsonic(const Vector &u)
{
  // A cell's mean may hide a small supersonic pocket.
  constexpr double safe_mach_number = 0.7;
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  bool subsonic = true;
  for (unsigned b = 0; subsonic && b < batches.size(); ++b)
  {
    take_means(b, u);
    const Roughness roughness = {batches[b].degree, gather(batches[b], found)};
    subsonic = all_lanes((crossing.mach_number(b, means.data(), now) < safe_mach_number) &
                         (problem.capturing->dissipation(roughness).shock <= 0.));
  }
  return !space.ranks().any(!subsonic);
}

double ShockSensor::sense(const Vector &u, const double time, double memory)
{
  if (problem.positives.empty())
    measure_sizes(u);
  found.assign(space.mesh().cells.size(), 0.);
  contacts.assign(found.size(), 0.);
  outflows.assign(found.size(), {});
  now = time;
  observe_faces(u);
  weigh_contacts(u);
  if (spares_subsonic && is_subsonic(u))
  {
    found.assign(found.size(), 0.);
    memory = 0.;
  }

  double change = 0.;
  double largest = 0.;
  for (unsigned cell = 0; cell < jumps.size(); ++cell)
  {
    const double next = found[cell] + memory * std::max(jumps[cell] - found[cell], 0.);
    change = std::max(change, std::abs(next - jumps[cell]));
    largest = std::max({largest, next, jumps[cell]});
    jumps[cell] = next;
    // A jump may hide either sign from one of the two.
    const double expansion =
        std::max(std::min(outflows[cell][0], outflows[cell][1]), 0.) / form.volume(cell);
    expansions[cell] = expansions[cell] < expansion
                           ? expansion + memory * (expansions[cell] - expansion)
                           : expansion;
  }
  const bool added_before = adds;
  set_dissipation(u, time);
  return added_before || adds ? space.ranks().max(change) / space.ranks().max(largest) : 0.;
}

/// The least of any direction.
Pack ShockSensor::relative_diffusivity(const unsigned batch, const std::array<Pack, 3> &rates,
                                       const double time)
{
  Pack result = INFINITY;
  for (int r = 0; r < space.dimension(); ++r)
    result = min(result, select(rates[r] > 0.,
                                crossing.diffusion_rate(batch, r, means.data(), time) / rates[r],
                                Pack(INFINITY)));
  return result;
}

void ShockSensor::set_dissipation(const Vector &u, const double time)
{
  const auto viscosity = std::make_shared<CellViscosity>(space);
  const Batches &batches = space.batches<double>();
  std::vector<double> blends(space.mesh().owned);
  added.shocks.assign(space.mesh().owned, 0);
  bool is_near = has_contacts;
  double viscous_cells = 0.;
  for (unsigned b = 0; b < batches.cells.size(); ++b)
  {
    const CellBatch &cells = batches.cells[b];
    Roughness roughness = {cells.degree, gather(cells, jumps)};
    is_near = is_near || !adds_nothing({cells.degree, calm_margin * roughness.jump});
    if (adds_nothing(roughness))
      continue;

    take_means(b, u);
    if (problem.positives.empty())
      take_extremes(values.data(), power(cells.degree + 1, space.dimension()), means);
    std::array<Pack, 3> rates = crossing.of(b, means.data(), time);
    if (problem.traits.viscous)
      roughness.diffusivity = relative_diffusivity(b, rates, time);
    roughness.expansion = gather(cells, expansions) / max(rates[0] + rates[1] + rates[2], 1e-300);
    const Dissipation dissipation = problem.capturing->dissipation(roughness);
    for (Pack &rate : rates)
      rate *= dissipation.viscosity;
    viscosity->set(b, rates, form.mass().total(b));
    for (unsigned lane = 0; lane < cells.lanes; ++lane)
    {
      blends[cells.index[lane]] = dissipation.blend[lane];
      added.shocks[cells.index[lane]] = dissipation.shock[lane] > 0. ? 1 : 0;
      viscous_cells += dissipation.viscosity[lane] > 0. ? 1. : 0.;
    }
  }

  added.viscosity = viscosity->acts() ? viscosity : nullptr;
  // An expansion may get a blend alone.
  const bool has_blend =
      std::any_of(blends.begin(), blends.end(), [](const double blend) { return blend > 0.; });
  std::vector<double> counts = {is_near ? 1. : 0., added.viscosity || has_blend ? 1. : 0.,
                                1. * std::count(added.shocks.begin(), added.shocks.end(), 1),
                                viscous_cells, 1. * space.mesh().owned};
  space.ranks().sum(counts);
  calm = counts[0] == 0.;
  adds = counts[1] > 0.;
  added.has_shocks = counts[2] > 0.;
  added.viscous_share = counts[3] / counts[4];
  added.blends.clear();
  if (calm)
    return;
  append_ghosts(space.mesh(), blends);
  for (const FaceBatch &faces : batches.faces)
  {
    Pack &blend = added.blends.emplace_back();
    for (unsigned lane = 0; lane < Pack::width; ++lane)
    {
      const Face &face = space.mesh().faces[faces.index[lane]];
      blend.set(lane,
                std::max(blends[face.inner.cell], blends[side_of(face, faces.sides() - 1).cell]));
    }
  }
}
} // namespace residua
