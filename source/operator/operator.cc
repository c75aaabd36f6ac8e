#include "operator/operator.h"

#include "operator/contrast_penalty.h"
#include "operator/loads.h"
#include "space/lanes.h"

#include <algorithm>
#include <numeric>

namespace residua
{
namespace
{
class Residual : public Integrand<double>
{
public:
  Residual(const Operator &form_, const double time_, double *const outflow_ = nullptr)
    : form(form_)
    , time(time_)
    , outflow(outflow_)
    , terms(form.problem(), form.space().dimension(),
            !(form.continuity() && form.continuity()->settings.lumps_load))
    , loads(form.loads().at(time))
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return terms.tests_values(); }
  bool needs_tangents(unsigned /*batch*/) const override { return true; }

  const Pack *streamlines(const unsigned batch) const override
  {
    return form.streamlines() ? form.streamlines()->of(batch) : nullptr;
  }

  void cell(const unsigned batch, const Pack *in, Pack *out) override
  {
    terms.cell(form.cell_mapping(batch), form.cell_rule(batch), time, in, out,
               loads->cells.empty() ? ProjectedSource() : projected_source(batch));
  }

  void face(const unsigned batch, const Pack *in, Pack *out) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const Quadrature &rule = form.face_rule(batch);
    terms.face(faces, form.face_geometry(batch), rule, time, form.dissipation().blend(batch), in,
               out,
               loads->faces.empty()
                   ? nullptr
                   : form.loads().boundary_shift(*loads, faces, form.integration().points(faces),
                                                 storage));
    for (unsigned c = 0; outflow != nullptr && faces.sides() == 1 && c < form.space().components();
         ++c)
    {
      const Pack sum = std::accumulate(out + c * rule.size, out + (c + 1) * rule.size, Pack(0.));
      outflow[c] += std::accumulate(numbers(&sum), numbers(&sum) + faces.lanes, 0.);
    }
  }

  void expect_cells(const unsigned batch) const override { form.cell_mapping(batch).prefetch(); }
  void expect_faces(const unsigned batch) const override
  {
    form.face_geometry(batch).sides[0].prefetch();
    // The way to a later batch's data must be in the cache by then.
    if (const unsigned later = batch + 8; later < form.space().batches<double>().faces.size())
    {
      form.face_geometry(later).sides[0].prefetch_address();
      __builtin_prefetch(&form.space().batches<double>().faces[later].kind);
    }
  }

  void add_nodal_terms(const unsigned batch, const Pack *values, Pack *result) override
  {
    if (const AddedDissipation &added = form.dissipation();
        added.viscosity.acts_on(batch) && !added.is_split_off)
      added.viscosity.add_product(batch, values, result);
  }

private:
  ProjectedSource projected_source(const unsigned batch)
  {
    const CellBatch &cells = form.space().batches<double>().cells[batch];
    return form.loads().source(*loads, cells, form.integration().points(cells), storage);
  }

  const Operator &form;
  double time;
  double *outflow;
  WeakForm<Pack> terms;
  std::shared_ptr<const Loads::Table> loads;
  std::vector<Pack> storage;
};

/// make(n), for a rule of n points and test functions of that degree. A uniform flow must stay
/// uniform, also where the rule is too short for a curved cell's metric terms.
template <typename Make>
MappingData mapping_for(const Problem &problem, const CoarseMesh &mesh, const unsigned n,
                        const int degree, const Make &make)
{
  MappingData mapping = make(n);
  const unsigned exact = (degree + (mesh.dimension() - 1) * mesh.highest_order()) / 2 + 1;
  if (problem.traits.has_vectors && !mapping.is_affine() && exact > n)
    mapping.project_metric(n, make(exact), exact);
  return mapping;
}

std::vector<MappingData> cell_mappings(const Problem &problem, const Space &space,
                                       const Integration rules)
{
  std::vector<MappingData> mappings;
  mappings.reserve(space.batches<double>().cells.size());
  for (const CellBatch &batch : space.batches<double>().cells)
    mappings.push_back(mapping_for(problem, *space.mesh().coarse, rules.points(batch), batch.degree,
                                   [&](const unsigned n)
                                   { return MappingData(space.mesh(), batch, n); }));
  return mappings;
}
} // namespace

Operator::Operator(const Problem &problem, const std::shared_ptr<const Space> &space,
                   const int enrichment)
  : Operator(problem, space, enrichment, problem.extra_points(*space->mesh().coarse))
{
}

Operator::Operator(const Problem &problem, std::shared_ptr<const Space> space, const int enrichment,
                   const int extra_points)
  : equation(&problem)
  , functions(std::move(space))
  , rules{problem.traits.viscous, extra_points}
  , volumes(cell_volumes(functions->mesh()))
  , cells(cell_mappings(problem, *functions, rules))
  , masses(*functions, cells)
  , projection(functions->has_simplices() ? std::make_shared<ModeProjection>(functions, masses)
                                          : nullptr)
  , shared_loop(std::make_shared<Loop<double>>(functions, rules, projection))
  , rough_data(std::make_shared<Loads>(problem, functions, extra_points))
  , added{CellViscosity(*functions)}
{
  const Batches &batches = functions->batches<double>();
  faces.reserve(batches.faces.size());
  for (unsigned batch = 0; batch < batches.faces.size(); ++batch)
    faces.push_back(make_face_geometry(batch, enrichment));

  const Physics::Traits &traits = problem.traits;
  if (traits.linear_diffusion && traits.viscous && !traits.uniform && problem.method->theta() > -1.)
  {
    const ContrastPenalty cut(problem, *functions, cells, extra_points);
    for (unsigned batch = 0; batch < faces.size(); ++batch)
      faces[batch].penalty *=
          cut.penalty_factor(batches.faces[batch], faces[batch], face_rule(batch));
  }
}

Operator Operator::of_method(const Problem &problem, const std::shared_ptr<const Space> &space)
{
  if (problem.continuous() == nullptr)
    return {problem, space};
  std::vector<bool> has_terms = problem.gives_values;
  has_terms.flip();
  Operator form(problem, std::make_shared<Space>(space->with_faces_only_on(has_terms)));
  form.constraints = std::make_shared<Continuity>(problem, form.functions, form.masses);
  return form;
}

void Operator::follow_flow(const Vector &u, const double time) const
{
  if (constraints && problem().upwinds() && !(upwinding && problem().has_constant_jacobian()))
    upwinding = std::make_shared<Streamlines>(*this, u, time);
}

void Operator::multiply_by_mass(Vector &x) const
{
  if (constraints && constraints->settings.lumps_mass)
  {
    Vector values = constraints->basis.free_values(x);
    multiply(values.data(), constraints->masses.data(), values.size());
    return constraints->basis.represent(values, x);
  }
  Vector product = masses.diagonal(space());
  multiply(product.data(), x.data(), x.size());
  if (upwinding)
    upwinding->add_mass_product(*this, x, product);
  if (constraints)
    constraints->reduce(product);
  x.swap(product);
}

void Operator::project_onto_modes(Vector &u) const
{
  const std::vector<CellBatch> &batches = space().batches<double>().cells;
  std::vector<Pack> values;
  std::vector<Pack> integrals;
  for (unsigned b = 0; projection && b < batches.size(); ++b)
  {
    integrals.assign(space().block_size(batches[b].degree), 0.);
    CellLanes<double>::load(space(), batches[b], u, room(values, integrals.size()));
    masses.add_product(b, values.data(), integrals.data());
    projection->keep_modes(b, integrals.data());
    masses.divide(b, integrals.data());
    CellLanes<double>::store(space(), batches[b], integrals.data(), u);
  }
}

FaceGeometry Operator::make_face_geometry(const unsigned batch, const int enrichment)
{
  const LocalMesh &mesh = space().mesh();
  const FaceBatch &members = space().batches<double>().faces[batch];
  FaceGeometry geometry;
  for (unsigned side = 0; side < members.sides(); ++side)
    geometry.sides[side] =
        mapping_for(problem(), *mesh.coarse, rules.points(members),
                    std::max(members.degrees[0], members.degrees[1]),
                    [&](const unsigned n) { return MappingData(mesh, members, side, n); });

  const Quadrature &rule = face_rule(batch);
  Pack area = 0.;
  for (unsigned q = 0; q < rule.size; ++q)
    area += geometry.sides[0].measure(q) * rule.weights[q];
  const double outer_share =
      members.kind == Face::Kind::hanging ? power(2, mesh.dimension() - 1) : 1;

  for (unsigned lane = 0; lane < Pack::width; ++lane)
  {
    const Face &face = mesh.faces[members.index[lane]];
    FaceSize size;
    size.degree = std::max(members.degrees[0], members.degrees[1]) - enrichment;
    size.height = volumes[face.inner.cell] / area[lane];
    if (members.sides() == 2)
      size.height = std::min(size.height, volumes[face.outer.cell] / (outer_share * area[lane]));
    size.diameter = mesh.dimension() == 1   ? size.height
                    : mesh.dimension() == 2 ? area[lane]
                                            : face_diameter(mesh, face.inner);
    geometry.penalty.set(lane, problem().method->penalty(size));
    if (geometry.penalty[lane] * size.height < 0.999 * power(size.degree + 1, 2))
      is_penalty_safe = false;
    // Beyond the round-off of a mesh file's coordinates, but too little to be felt.
    geometry.inset.set(lane, std::min(1e-11 * mesh.coarse->diameter(), 1e-3 * size.height));
  }
  return geometry;
}

const Quadrature &Operator::cell_rule(const unsigned batch) const
{
  return quadrature(space().dimension(), rules.points(space().batches<double>().cells[batch]));
}

const Quadrature &Operator::face_rule(const unsigned batch) const
{
  return quadrature(space().dimension() - 1, rules.points(space().batches<double>().faces[batch]));
}

void Operator::residual(const Vector &u, const double time, Vector &r) const
{
  if (constraints)
    return constraints->basis.represent(nodal_residual(u, time), r);
  Residual integrand(*this, time);
  loop()->run(u, integrand, r);
}

Vector Operator::nodal_residual(const Vector &u, const double time) const
{
  Residual integrand(*this, time);
  Vector entries;
  loop()->run(u, integrand, entries);
  Vector tested = constraints->basis.test(entries);
  if (constraints->settings.lumps_load)
    constraints->add_lumped_load(-1., time, tested);
  return tested;
}

void Operator::residual(const Vector &u, const double time, const Loop<double>::Sink &sink,
                        double *const outflow) const
{
  Residual integrand(*this, time, outflow);
  loop()->run(u, integrand, sink);
}
} // namespace residua
