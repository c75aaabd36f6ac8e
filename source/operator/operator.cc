#include "operator/operator.h"

#include "operator/cut_cells.h"

#include <algorithm>

namespace residua
{
namespace
{
class Residual : public Integrand<double>
{
public:
  Residual(const Operator &form_, const double time_)
    : form(form_)
    , time(time_)
    , terms(form.problem(), form.space().dimension())
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return terms.tests_values(); }
  bool needs_tangents(unsigned /*batch*/) const override { return true; }

  void cell(const unsigned batch, const Pack *in, Pack *out) override
  {
    terms.cell(form.cell_geometry(batch), form.cell_rule(batch), time, in, out);
  }

  void face(const unsigned batch, const Pack *in, Pack *out) override
  {
    terms.face(form.space().batches<double>().faces[batch], form.face_geometry(batch),
               form.face_rule(batch), time, in, out);
  }

private:
  const Operator &form;
  double time;
  WeakForm<Pack> terms;
};

std::vector<Frame> cell_frames(const Space &space, const Integration rules)
{
  std::vector<Frame> frames;
  frames.reserve(space.batches<double>().cells.size());
  for (const CellBatch &batch : space.batches<double>().cells)
    frames.emplace_back(space.mesh(), batch, rules.points(batch));
  return frames;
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
  , cells(cell_frames(*functions, rules))
  , masses(*functions, cells)
  , shared_loop(std::make_shared<Loop<double>>(functions, rules))
{
  const Batches &batches = functions->batches<double>();
  faces.reserve(batches.faces.size());
  for (unsigned batch = 0; batch < batches.faces.size(); ++batch)
    faces.push_back(make_face_geometry(batch, enrichment));

  const Physics::Traits &traits = problem.traits;
  if (traits.linear && traits.viscous && !traits.uniform && problem.method->theta() > -1.)
  {
    const CutCells cut(problem, *functions, cells, extra_points);
    for (unsigned batch = 0; batch < faces.size(); ++batch)
      faces[batch].penalty *=
          cut.penalty_factor(batches.faces[batch], faces[batch], face_rule(batch));
  }
}

FaceGeometry Operator::make_face_geometry(const unsigned batch, const int enrichment)
{
  const LocalMesh &mesh = space().mesh();
  const FaceBatch &members = space().batches<double>().faces[batch];
  FaceGeometry geometry;
  for (unsigned side = 0; side < members.sides(); ++side)
    geometry.sides[side] = Frame(mesh, members, side, rules.points(members));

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
  Residual integrand(*this, time);
  loop()->run(u, integrand, r);
}

void Operator::residual(const Vector &u, const double time, const Loop<double>::Sink &sink) const
{
  Residual integrand(*this, time);
  loop()->run(u, integrand, sink);
}
} // namespace residua
