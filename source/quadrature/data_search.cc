#include "quadrature/data_search.h"

#include "formula/material.h"
#include "quadrature/bisection.h"
#include "space/tensor_product.h"

#include <numeric>
#include <utility>

namespace residua
{
using formula::Enclosure;
using formula::Range;

DataSearch::DataSearch(const LocalMesh &mesh_, std::vector<Region> regions_, Formula formula,
                       const Scrutiny &scrutiny_, const Range times, const StateField state_)
  : mesh(mesh_)
  , regions(std::move(regions_))
  , data(std::move(formula))
  , scrutiny(scrutiny_)
  , state(data.depends_on(Variable::state) ? state_ : StateField())
  , encloser(data)
  , uses_normal(data.depends_on_normal())
  , points(mesh)
{
  if (!encloser.may_hide() || !(data.depends_on_place() || uses_normal || state.u != nullptr))
    return;
  // In the order of FormulaArguments.
  for (int d = 0; d < mesh.dimension(); ++d)
    rows.push_back({coordinate(d)});
  for (int d = 0; uses_normal && d < mesh.dimension(); ++d)
    rows.push_back({normal_variables[d]});
  if (data.depends_on(Variable::material_id) || data.depends_on(Variable::material_tag))
    rows.insert(rows.end(), {{Variable::material_id}, {Variable::material_tag}});
  for (unsigned c = 0; state.u != nullptr && c < state.space->components(); ++c)
    rows.push_back({state_variable(c)});
  survey_regions();
  encloser.set(Variable::t, Enclosure::anywhere_in(times, 0.));
  calm = !mesh.communicator.any(!regions.empty() &&
                                !is_smooth_on(0, static_cast<unsigned>(regions.size()), nullptr));
}

void DataSearch::survey_regions()
{
  centres.resize(rows.size() * regions.size());
  for (std::size_t i = 0; i < regions.size(); ++i)
  {
    const Placement place = enter(regions[i], Piece::of(regions[i]));
    measures.push_back(place.measure);
    thicknesses.push_back(thickness(place.widths));
    for (std::size_t r = 0; r < rows.size(); ++r)
    {
      centres[r * regions.size() + i] = variables[r].centre;
      rows[r].ranges.push_back(variables[r].range);
      rows[r].variations.push_back(variables[r].variation(variables[r].steepest()));
    }
  }
}

Placement DataSearch::enter(const Region &region, const Piece &piece)
{
  const Placement place(mesh, region, piece, uses_normal);
  const MeshDescription::Group &material = mesh.coarse->material(mesh.cells[region.cell].tree);
  variables.clear();
  const unsigned n = state.u != nullptr ? state.space->degree(region.cell) + 1 : 0;
  if (n > 0)
    points.select_rule(region, piece, n);
  for (const Row &row : rows)
  {
    const formula::VariableInfo info = formula::info_of(row.variable);
    variables.push_back(
        info.source == formula::Source::position ? place.x[info.direction]
        : info.source == formula::Source::normal ? place.normal[info.direction]
        : info.source == formula::Source::state
            ? enclose_state(region, info.direction)
            : Enclosure::constant(info.direction == 0 ? material.id : material_tag(material.name)));
    encloser.set(row.variable, variables.back());
  }
  return place;
}

/// From the piece's own Gauss points, whose outermost leave a margin.
Enclosure DataSearch::enclose_state(const Region &region, const unsigned component)
{
  const int dim = mesh.dimension();
  const unsigned n = state.space->degree(region.cell) + 1;
  points.interpolate(n, 1,
                     &(*state.u)[state.space->offset(region.cell) + component * power(n, dim)],
                     room(samples, points.at(0.).size));
  const double *const values = numbers(samples.data());
  const std::vector<double> &nodes = basis(n).points;
  const auto [least, greatest] = std::minmax_element(values, values + points.count());
  Enclosure result = Enclosure::constant(0.5 * (*least + *greatest));
  double reach = 0.;
  for (int d = 0; d < dim; ++d)
  {
    for (unsigned i = 0, stride = power(n, d); i < points.count(); ++i)
      if (const unsigned k = i / stride % n; k + 1 < n)
        result.spreads[d] =
            std::max(result.spreads[d],
                     0.5 * std::abs(values[i + stride] - values[i]) / (nodes[k + 1] - nodes[k]));
    reach += 2. * nodes[0] * result.spreads[d];
  }
  result.range = Range::between(*least - reach, *greatest + reach);
  return result;
}

DataSearch::Floors DataSearch::floors_at(const double time,
                                         const std::vector<Negligible> &negligible) const
{
  const std::size_t count = regions.size();
  const auto row_of = [&](const Variable variable) -> const double *
  {
    for (std::size_t r = 0; r < rows.size(); ++r)
      if (rows[r].variable == variable)
        return centres.data() + r * count;
    return nullptr;
  };
  std::vector<double> values(data.size() * count);
  if (count > 0)
    data.evaluate({count, centres.data(), time, row_of(Variable::nx), row_of(Variable::material_id),
                   row_of(Variable::state)},
                  values.data());

  // For each component, the integrals of f, |f| and f^2. Then the measure and the count.
  std::vector<double> sums(3 * data.size() + 2);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (const double value = values[i]; std::abs(value) < 1e150)
    {
      double *const own = &sums[3 * (i / count)];
      own[0] += measures[i % count] * value;
      own[1] += measures[i % count] * std::abs(value);
      own[2] += measures[i % count] * value * value;
    }
  sums.end()[-2] = std::accumulate(measures.begin(), measures.end(), 0.);
  sums.back() = static_cast<double>(count);
  mesh.communicator.sum(sums);

  Floors floors = {{}, {}, sums.end()[-2], sums.back()};
  for (unsigned c = 0; c < data.size(); ++c)
  {
    const double mean = sums[3 * c + 1] / floors.measure;
    const double deviation = std::sqrt(
        std::max(sums[3 * c + 2] / floors.measure - std::pow(sums[3 * c] / floors.measure, 2), 0.));
    const double least =
        negligible.empty() ? raised(scrutiny.of_whole * std::min(mean, deviation)) * floors.measure
                           : raised(negligible[c].norm);
    floors.missed.push_back(std::max(least, raised(1e-15 * mean) * floors.measure));
    floors.lengths.push_back(negligible.empty() ? 0. : negligible[c].length);
    floors.whole.push_back(raised(std::min(mean, deviation)) * floors.measure);
  }
  return floors;
}

/// One enclosure stands for all these regions: their positions are its parameters.
bool DataSearch::is_smooth_on(const unsigned first, const unsigned end, const Floors *const floors)
{
  for (const Row &row : rows)
  {
    Range range = row.ranges[first];
    for (unsigned i = first; i < end; ++i)
      range = range.hull(row.ranges[i]);
    Enclosure all = Enclosure::anywhere_in(
        range, *std::max_element(row.variations.begin() + first, row.variations.begin() + end));
    all.is_broken = formula::info_of(row.variable).source == formula::Source::material;
    encloser.set(row.variable, all);
  }
  unsigned fewest = regions[first].points;
  for (unsigned i = first; i < end; ++i)
    fewest = std::min(fewest, regions[i].points);
  const double least = *std::min_element(thicknesses.begin() + first, thicknesses.begin() + end);
  const std::vector<Enclosure> &all = encloser.enclose(2 * fewest);
  for (unsigned c = 0; c < all.size(); ++c)
    if (all[c].roughness > scrutiny.of_rule &&
        (floors == nullptr ||
         raised(all[c].remainder * floors->factor(c, least)) * floors->measure > floors->missed[c]))
      return false;
  return true;
}

bool DataSearch::is_rough(const Region &region, const Floors &floors)
{
  const Placement place = enter(region, Piece::of(region));
  const std::vector<Enclosure> &all = encloser.enclose(2 * region.points);
  for (unsigned c = 0; c < all.size(); ++c)
    if (all[c].remainder > scrutiny.of_rule * Bisection::size_of(all[c], all[c].centre) &&
        raised(all[c].remainder * floors.factor(c, thickness(place.widths))) * place.measure >
            std::max(floors.missed[c] / floors.regions, 1e-290))
      return true;
  return false;
}

void DataSearch::find_rough(const unsigned first, const unsigned end, const Floors &floors,
                            std::vector<unsigned> &rough)
{
  constexpr unsigned few = 4;
  for (unsigned i = first; end - first <= few && i < end; ++i)
    if (is_rough(regions[i], floors))
      rough.push_back(i);
  if (end - first <= few || is_smooth_on(first, end, &floors))
    return;
  for (unsigned part = 0; part < few; ++part)
    find_rough(first + (end - first) * std::size_t{part} / few,
               first + (end - first) * std::size_t{part + 1} / few, floors, rough);
}

std::vector<Subdivision> DataSearch::subdivide(const double time,
                                               const std::vector<Negligible> &negligible)
{
  if (calm)
    return {};
  encloser.set(Variable::t, Enclosure::constant(time));
  Floors floors = floors_at(time, negligible);
  std::vector<unsigned> rough;
  find_rough(0, static_cast<unsigned>(regions.size()), floors, rough);
  const std::size_t all_rough = mesh.communicator.count(rough.size());
  if (all_rough == 0)
    return {};

  const std::size_t most_pieces = std::clamp<std::size_t>(scrutiny.pieces / all_rough, 16, 2048);
  floors.regions = static_cast<double>(all_rough);
  std::vector<Bisection> bisections;
  std::vector<double> whole(data.size());
  for (const unsigned number : rough)
    add_multiple(whole.data(), 1.,
                 bisections.emplace_back(*this, number, floors, most_pieces).sizes().data(),
                 whole.size());
  mesh.communicator.sum(whole);
  add_multiple(whole.data(), 1., floors.whole.data(), whole.size());
  std::vector<Subdivision> result;
  result.reserve(bisections.size());
  for (Bisection &bisection : bisections)
    result.push_back(bisection.conclude(whole));
  return result;
}

std::vector<Region> cell_regions(const Space &space, const int extra_points)
{
  std::vector<Region> regions;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    regions.push_back(
        {cell, Region::whole_cell, static_cast<unsigned>(space.degree(cell) + 1 + extra_points)});
  return regions;
}

std::vector<unsigned> faces_on(const LocalMesh &mesh, const unsigned boundary)
{
  std::vector<unsigned> faces;
  for (unsigned number = 0; number < mesh.faces.size(); ++number)
    if (mesh.faces[number].kind == Face::Kind::boundary && mesh.faces[number].boundary == boundary)
      faces.push_back(number);
  return faces;
}

std::vector<Region> face_regions(const Space &space, const std::vector<unsigned> &faces,
                                 const int extra_points)
{
  std::vector<Region> regions;
  for (const unsigned number : faces)
  {
    const FaceSide &side = space.mesh().faces[number].inner;
    regions.push_back({side.cell, static_cast<int>(side.face),
                       static_cast<unsigned>(space.degree(side.cell) + 1 + extra_points)});
  }
  return regions;
}
} // namespace residua
