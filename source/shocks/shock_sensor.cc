#include "shocks/shock_sensor.h"

#include "base/ledger.h"
#include "mesh/forest/ghost_exchange.h"
#include "shocks/cell_viscosity.h"
#include "space/components.h"
#include "space/lanes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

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
  , followed(space.batches<double>().cells.size())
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
  return all_lanes(CellDissipation::amount_of(dissipation) <= 0.);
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

ShockSensor::Change ShockSensor::sense(const Vector &u, const double time, Memory memory,
                                       const std::vector<unsigned> &troubled)
{
  if (problem.positives.empty())
    measure_sizes(u);
  found.assign(space.mesh().cells.size(), 0.);
  contacts.assign(found.size(), 0.);
  outflows.assign(found.size(), {});
  forced.assign(found.size(), 0.);
  now = time;
  observe_faces(u);
  weigh_contacts(u);
  if (memory == Memory::fading)
    find_singularities(u);
  for (double &jump : found)
    jump = std::min(gain * jump, 2.);
  if (memory != Memory::none && space.ranks().any(!troubled.empty()))
    force_around(troubled);
  if (spares_subsonic && is_subsonic(u))
  {
    found.assign(found.size(), 0.);
    memory = Memory::none;
  }
  return set_dissipation(u, memory);
}

void ShockSensor::saturate(const Vector &u, const double time)
{
  now = time;
  for (std::vector<double> *const of_cells : {&found, &forced})
    of_cells->assign(space.mesh().cells.size(), 0.);
  outflows.resize(found.size());
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    force(cell);
  set_dissipation(u, Memory::none);
}

void ShockSensor::force(const unsigned cell)
{
  constexpr double strong_shock = 1.;
  found[cell] = std::max(found[cell], strong_shock);
  forced[cell] = 1.;
}

void ShockSensor::force_around(const std::vector<unsigned> &cells)
{
  std::vector<double> marks(space.mesh().owned);
  for (const unsigned cell : cells)
    marks[cell] = 1.;
  append_ghosts(space.mesh(), marks);
  for (const Face &face : space.mesh().faces)
  {
    const unsigned other = face.kind == Face::Kind::boundary ? face.inner.cell : face.outer.cell;
    if (marks[face.inner.cell] + marks[other] > 0.)
      for (const unsigned cell : {face.inner.cell, other})
        force(cell);
  }
}

/// Where a wall's velocity jumps, the pressure of a viscous gas has a pole, and in the end turns
/// negative. It shows as a cell at the boundary that many splits have left rough, though its nodes
/// are closer than the mean free path, which is about the diffusivity over the speed of sound.
void ShockSensor::find_singularities(const Vector &u)
{
  added.singularities.clear();
  if (!problem.traits.viscous || problem.positives.empty())
    return;
  constexpr unsigned many_splits = 5;
  std::vector<double> suspects(space.mesh().cells.size());
  for (const Face &face : space.mesh().faces)
    if (face.kind == Face::Kind::boundary &&
        space.mesh().cells[face.inner.cell].level() >= many_splits)
      suspects[face.inner.cell] = 1.;
  added.singularities.resize(space.mesh().owned);
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const Pack suspected = gather(batches[b], suspects);
    if (all_lanes(suspected <= 0.))
      continue;
    take_means(b, u);
    const std::array<Pack, 3> rates = crossing.of(b, means.data(), now);
    Pack knudsen = 0.;
    for (int r = 0; r < space.dimension(); ++r)
      knudsen = max(knudsen, crossing.diffusion_rate(b, r, means.data(), now) / rates[r]);
    constexpr double rough = 0.003;
    const Pack::Mask is_singular = (suspected > 0.) &
                                   (power(batches[b].degree + 1, 2) * knudsen > 3.) &
                                   (highest_modes(b) > rough);
    for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      added.singularities[batches[b].index[lane]] = is_singular[lane] != 0 ? 1 : 0;
  }
}

/// From the nodal values of the batch.
Pack ShockSensor::highest_modes(const unsigned batch)
{
  const int dim = space.dimension();
  const unsigned n = space.batches<double>().cells[batch].degree + 1;
  const Quadrature &nodes = quadrature(dim, n);
  const Quadrature &across = quadrature(dim - 1, n);
  const Matrix1D &legendre = basis(n).legendre;
  const std::size_t count = sizes.empty() ? problem.positives.size() : sizes.size();
  if (sizes.empty())
    problem.physics->positives({nodes.size, 0., nullptr, nullptr, values.data()},
                               room(scratch, count * nodes.size));
  Pack largest = 0.;
  for (std::size_t k = 0; k < count; ++k)
  {
    if (sizes.empty() && is_carried[k])
      continue;
    const Pack *const own = &(sizes.empty() ? scratch : values)[k * nodes.size];
    Pack square = 0.;
    for (int d = 0; d < dim; ++d)
      for (unsigned line = 0, stride = power(n, d); line < across.size; ++line)
      {
        const Pack *const first = own + line / stride * stride * n + line % stride;
        Pack mode = 0.;
        for (unsigned i = 0; i < n; ++i)
          mode += legendre(n - 1, i) * first[i * stride];
        square += across.weights[line] * mode * mode;
      }
    const Pack size =
        sizes.empty() ? std::inner_product(own, own + nodes.size, nodes.weights.begin(), Pack(0.))
                      : Pack(0.5 * sizes[k]);
    largest = max(largest, sqrt(square) / abs(size));
  }
  return largest;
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

/// From the nodal values and the means of the batch.
Roughness ShockSensor::roughness_of(const unsigned batch, const std::array<Pack, 3> &rates)
{
  const CellBatch &cells = space.batches<double>().cells[batch];
  Pack expansion = 0.;
  for (unsigned lane = 0; lane < Pack::width; ++lane)
  {
    // A jump may hide either sign from one of the two.
    const unsigned cell = cells.index[lane];
    expansion.set(lane,
                  std::max(std::min(outflows[cell][0], outflows[cell][1]), 0.) / form.volume(cell));
  }
  const Pack::Mask has_excuses = gather(cells, forced) <= 0.;
  Roughness roughness = {cells.degree, gather(cells, found)};
  if (cells.degree > 1 && problem.capturing->uses_subcells())
    roughness.highest_modes = highest_modes(batch);
  if (problem.traits.viscous)
    roughness.diffusivity = select(has_excuses, relative_diffusivity(batch, rates, now), Pack(0.));
  roughness.expansion =
      select(has_excuses, expansion / max(rates[0] + rates[1] + rates[2], 1e-300), Pack(0.));
  return roughness;
}

ShockSensor::Change ShockSensor::set_dissipation(const Vector &u, const Memory memory)
{
  const auto viscosity = std::make_shared<CellViscosity>(space);
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  std::vector<double> blends(space.mesh().owned);
  std::vector<double> shares(space.mesh().owned);
  added.shocks.assign(space.mesh().owned, 0);
  bool is_near = has_contacts;
  double captured_cells = 0.;
  Change change;
  Change amount;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const CellBatch &cells = batches[b];
    const Pack jumps = gather(cells, found);
    const Pack before = followed[b].amount();
    is_near =
        is_near || !all_lanes(before <= 0.) || !adds_nothing({cells.degree, calm_margin * jumps});
    if (all_lanes(before <= 0.) && adds_nothing({cells.degree, jumps}))
      continue;

    take_means(b, u);
    if (problem.positives.empty())
      take_extremes(values.data(), power(cells.degree + 1, space.dimension()), means);
    std::array<Pack, 3> rates = crossing.of(b, means.data(), now);
    followed[b].follow(problem.capturing->dissipation(roughness_of(b, rates)), memory);
    const Dissipation &dissipation = followed[b].present();
    for (Pack &rate : rates)
      rate *= dissipation.viscosity;
    viscosity->set(b, rates, form.mass().total(b));
    const Pack after = followed[b].amount();
    for (unsigned lane = 0; lane < cells.lanes; ++lane)
    {
      const unsigned cell = cells.index[lane];
      shares[cell] = dissipation.subcells[lane];
      blends[cell] = std::max(dissipation.blend[lane], shares[cell]);
      added.shocks[cell] = dissipation.shock[lane] > 0. ? 1 : 0;
      captured_cells += dissipation.viscosity[lane] + shares[cell] > 0. ? 1. : 0.;
      change.add(std::abs(after[lane] - before[lane]));
      amount.add(std::max(after[lane], before[lane]));
    }
  }

  std::vector<double> sums = {
      is_near ? 1. : 0., 1. * std::count(added.shocks.begin(), added.shocks.end(), 1),
      captured_cells,    1. * space.mesh().owned,
      change.total,      amount.total};
  space.ranks().sum(sums);
  calm = sums[0] == 0.;
  added.has_shocks = sums[1] > 0.;
  added.viscous_share = sums[2] / sums[3];
  added.viscosity = viscosity->acts() ? viscosity : nullptr;
  set_faces(std::move(blends), std::move(shares));
  if (sums[5] == 0.)
    return {};
  return {sums[4] / sums[5], memory == Memory::lasting ? space.ranks().max(change.greatest) /
                                                             space.ranks().max(amount.greatest)
                                                       : 0.};
}

void ShockSensor::set_faces(std::vector<double> blends, std::vector<double> shares)
{
  added.faces.clear();
  added.subcells.reset();
  if (calm)
    return;
  append_ghosts(space.mesh(), blends);
  if (problem.capturing->uses_subcells() && added.acts_in_cells())
  {
    append_ghosts(space.mesh(), shares);
    added.subcells = std::make_shared<SubcellShares>(space, std::move(shares));
  }
  for (const FaceBatch &faces : space.batches<double>().faces)
  {
    FaceDissipation &own = added.faces.emplace_back();
    for (unsigned lane = 0; lane < Pack::width; ++lane)
    {
      const Face &face = space.mesh().faces[faces.index[lane]];
      const std::array cells = {face.inner.cell, side_of(face, faces.sides() - 1).cell};
      own.blend.set(lane, std::max(blends[cells[0]], blends[cells[1]]));
      for (unsigned side = 0; added.subcells && side < 2; ++side)
        own.subcells[side].set(lane, added.subcells->of_cell(cells[side]));
    }
  }
}
} // namespace residua
