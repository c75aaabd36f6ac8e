#include "operator/loads.h"

#include "space/tensor_product.h"

namespace residua
{
namespace
{
/// The indicator's test functions are that much richer at most.
constexpr unsigned spare_nodes = 2;

void set_lane(const std::vector<double> &values, const unsigned lane, Pack *packs)
{
  for (std::size_t i = 0; i < values.size(); ++i)
    packs[i].set(lane, values[i]);
}
} // namespace

/// On an adapted mesh, the errors need only be far below those of the cell's polynomials, which are
/// about the root of its rule's. An error in a cell's integral weighs (L / h)^(1 - d/2) times more.
Scrutiny scrutiny_of_loads(const DataFormulas &data, const int dimension, const bool is_repeated)
{
  const double of_cells = std::array{1e-7, 1e-5, 1e-3}[dimension - 1];
  const double of_rule = data.mesh_adapts ? of_cells : 1e-4;
  if (is_repeated)
    return {std::max(of_rule, 1e-5), 1e-6, 1e-6, 1, 2'000};
  return data.mesh_adapts ? Scrutiny{of_rule, of_cells, 1e-9, 1, 20'000}
                          : Scrutiny{of_rule, 1e-6, 1e-7, 1, 20'000};
}

void write_boundary_rows(const Problem &problem, const unsigned boundary,
                         const PointBatch<Pack> &at, const Pack *inside, std::vector<Pack> &rows)
{
  const std::size_t field = problem.components.size() * at.size;
  const bool viscous = problem.traits.viscous;
  rows.assign(4 * field, 0.);
  const Boundary &condition = problem.condition(boundary);
  condition.states(at, &rows[viscous ? 3 * field : 0], viscous ? rows.data() : nullptr);
  condition.fluxes(at, inside, viscous ? rows.data() : nullptr, &rows[field],
                   viscous ? &rows[2 * field] : nullptr);
}

double Loads::Table::largest_doubt() const
{
  double largest = 0.;
  for (const auto *parts : {&cells, &faces})
    for (const auto &[number, part] : *parts)
      largest = std::max(largest, part.subdivision.doubt);
  return largest;
}

Loads::Loads(const Problem &problem_, std::shared_ptr<const Space> space_, const int extra_points_)
  : problem(problem_)
  , space(std::move(space_))
  , extra_points(extra_points_)
  , points(space->mesh())
  , point_loads(problem.point_sources, space->mesh())
{
}

void Loads::prepare()
{
  is_prepared = true;
  const DataFormulas &data = problem.data;
  const LocalMesh &mesh = space->mesh();
  const formula::Range times = {0., data.end_time};
  const bool is_unsteady = problem.regime == Regime::unsteady;
  if (problem.forcing.exists() && data.source.size() > 0)
  {
    const bool is_repeated = is_unsteady && problem.source_depends_on_time();
    if (of_source
            .emplace(mesh, cell_regions(*space, extra_points), data.source,
                     scrutiny_of_loads(data, mesh.dimension(), is_repeated), times)
            .is_calm())
      of_source.reset();
    is_steady = !(of_source && is_repeated);
  }
  for (unsigned boundary = 0; boundary < data.boundaries.size(); ++boundary)
  {
    const Formula &all = data.boundaries[boundary].all;
    if (all.size() == 0 || mesh.dimension() == 1 || !data.boundaries[boundary].is_load)
      continue;
    const bool changes =
        is_unsteady &&
        (data.boundaries[boundary].in_time.depends_on(Variable::t) || !problem.traits.autonomous);
    std::vector<unsigned> faces = faces_on(mesh, boundary);
    DataSearch search(mesh, face_regions(*space, faces, extra_points), all,
                      scrutiny_of_loads(data, mesh.dimension(), changes), times);
    if (search.is_calm())
      continue;
    of_boundaries.push_back({boundary, std::move(faces), std::move(search)});
    is_steady = is_steady && !changes;
  }
}

std::shared_ptr<const Loads::Table> Loads::at(const double time)
{
  if (!is_prepared)
    prepare();
  for (const std::shared_ptr<const Table> &table : recent)
    if (is_steady || table->time == time)
      return table;
  Table table = {time};
  if (of_source)
    add_cells(table);
  for (BoundarySearch &own : of_boundaries)
    add_faces(own, table);
  if (constexpr std::size_t times_of_a_step = 12; recent.size() == times_of_a_step)
    recent.pop_back();
  return recent.emplace_front(std::make_shared<const Table>(std::move(table)));
}

/// Data that cannot be integrated, as x^-1.4 next to a Dirichlet boundary, are better sampled.
std::optional<Moments> Loads::integrate(const Part &part, const unsigned count,
                                        const PieceData &data)
{
  if (part.subdivision.outcome == Subdivision::Outcome::singular && part.subdivision.doubt > 0.5)
    return std::nullopt;
  Moments moments(points, part.region, part.subdivision, count, part.region.points + spare_nodes,
                  data);
  return moments.is_finite() ? std::optional(std::move(moments)) : std::nullopt;
}

void Loads::add_cells(Table &table)
{
  for (Subdivision &subdivision : of_source->subdivide(table.time))
  {
    Part part = {of_source->region(subdivision.region), std::move(subdivision), {}};
    part.moments = integrate(part, space->components(),
                             [&](const PiecePoints &piece)
                             { return problem.forcing.at(piece.at(table.time)); });
    const unsigned cell = part.region.cell;
    table.cells.emplace(cell, std::move(part));
  }
}

const Pack *Loads::rows_of(const unsigned boundary, const double time)
{
  const PointBatch<Pack> at = points.at(time);
  zero.resize(
      std::max<std::size_t>(zero.size(), (space->dimension() + 1) * space->components() * at.size),
      0.);
  write_boundary_rows(problem, boundary, at.with<Pack>(zero.data(), zero.data()), points.inside(),
                      rows);
  return rows.data();
}

void Loads::add_faces(BoundarySearch &own, Table &table)
{
  for (Subdivision &subdivision : own.search.subdivide(table.time))
  {
    const unsigned face = own.faces[subdivision.region];
    Part part = {own.search.region(subdivision.region), std::move(subdivision), {}};
    // A projection overshoots, perhaps to states that a nonlinear equation does not admit.
    if (problem.traits.linear || !problem.gives_values[own.boundary])
      part.moments =
          integrate(part, 3 * space->components(),
                    [&](PiecePoints & /*piece*/) { return rows_of(own.boundary, table.time); });
    table.faces.emplace(face, std::move(part));
  }
}

const std::vector<double> &Loads::source(const Part &cell, const unsigned n)
{
  std::vector<double> &values = cell.at_points[n];
  if (values.empty())
    values = cell.moments.value().projection(n);
  return values;
}

const std::vector<double> &Loads::boundary_shift(const Table &table, const unsigned face,
                                                 const unsigned n)
{
  const Part &part = table.faces.at(face);
  std::vector<double> &shift = part.at_points[n];
  if (!shift.empty())
    return shift;
  shift = part.moments.value().projection(n);
  points.select_rule(part.region, Piece::of(part.region), n);
  const std::vector<double> own = points.unpack(
      rows_of(space->mesh().faces[face].boundary, table.time), 3 * space->components());
  add_multiple(shift.data(), -1., own.data(), own.size());
  return shift;
}

ProjectedSource Loads::source(const Table &table, const CellBatch &batch, const unsigned n,
                              std::vector<Pack> &storage) const
{
  ProjectedSource result;
  for (unsigned lane = 0; !table.cells.empty() && lane < Pack::width; ++lane)
    if (const auto found = table.cells.find(batch.index[lane]);
        found != table.cells.end() && found->second.moments)
    {
      result.values = room(storage, space->components() * power(n, space->dimension()));
      result.lanes[lane] = -1;
      set_lane(source(found->second, n), lane, storage.data());
    }
  return result;
}

const Pack *Loads::boundary_shift(const Table &table, const FaceBatch &batch, const unsigned n,
                                  std::vector<Pack> &storage)
{
  storage.clear();
  for (unsigned lane = 0; !table.faces.empty() && batch.sides() == 1 && lane < batch.lanes; ++lane)
    if (const auto found = table.faces.find(batch.index[lane]);
        found != table.faces.end() && found->second.moments)
    {
      const std::vector<double> &shift = boundary_shift(table, batch.index[lane], n);
      storage.resize(shift.size(), 0.);
      set_lane(shift, lane, storage.data());
    }
  return storage.empty() ? nullptr : storage.data();
}
} // namespace residua
