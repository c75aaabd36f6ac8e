#include "operator/jacobian.h"

#include "operator/observer.h"
#include "space/lanes.h"

#include <unordered_map>

namespace residua
{
namespace
{
/// Whether a(q) and b(q) agree to round-off, measured by the largest a(q) of each lane.
template <typename A, typename B>
bool agree(const unsigned size, const A &a, const B &b)
{
  Pack largest = 0.;
  Pack difference = 0.;
  for (unsigned q = 0; q < size; ++q)
  {
    largest = max(largest, abs(a(q)));
    difference += abs(a(q) - b(q));
  }
  return all_lanes(difference <= 1e-14 * size * largest);
}

/// Keeps one point of a matrix that is the same at all.
void compress(PointMatrix<double> &matrix)
{
  const Quadrature &rule = *matrix.rule;
  std::vector<Pack> constants;
  for (std::size_t first = 0; first < matrix.coefficients.size(); first += rule.size)
  {
    const Pack *values = &matrix.coefficients[first];
    const Pack constant = constants.emplace_back(values[0] / rule.weights[0]);
    if (!agree(
            rule.size, [&](const unsigned q) { return values[q] / rule.weights[q]; },
            [&](unsigned /*q*/) { return constant; }))
      return;
  }
  matrix.coefficients = std::move(constants);
  matrix.is_constant = true;
}

class Differentiator : public Observer
{
public:
  Differentiator(const Operator &form_, const double time_)
    : Observer(form_, form_.dissipation().subcells.get())
    , time(time_)
    , dim(form.space().dimension())
    , m(form.space().components())
    , face_fields(form.integration().viscous ? dim + 1 : 1)
    , terms(form.problem(), dim)
  {
    cells.of_batch.resize(form.space().batches<double>().cells.size());
    faces.of_batch.resize(form.space().batches<double>().faces.size());
  }

  /// `in` is absent if the equation is linear.
  void see_cells(const unsigned batch, const Pack *in) override
  {
    const MappingData &mapping = form.cell_mapping(batch);
    const bool is_constant = in == nullptr && form.problem().traits.uniform && mapping.is_affine();
    if (is_constant)
    {
      Fingerprint shape;
      shape.add(form.cell_rule(batch).size);
      mapping.describe_shape(shape);
      if (reuse(cells, batch, std::move(shape)))
        return;
    }
    const Quadrature &rule = is_constant ? quadrature(dim, 1) : form.cell_rule(batch);
    differentiate(rule.size, in, face_fields * m, {terms.tests_values() ? 0 : m, (dim + 1) * m},
                  [&]
                  {
                    terms.cell(mapping, rule, time, state.data(), result.data(),
                               form.dissipation().subcell_share(batch));
                  });
    conclude(cells, batch, form.cell_rule(batch), is_constant, 0);
  }

  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &members = form.space().batches<double>().faces[batch];
    const FaceGeometry &geometry = form.face_geometry(batch);
    const bool is_constant =
        in == nullptr && form.problem().traits.uniform && geometry.sides[0].is_affine() &&
        (members.sides() == 2 ? geometry.sides[1].is_affine()
                              : form.problem().condition(members.boundary).traits().uniform);
    if (is_constant)
    {
      Fingerprint shape;
      shape.add(form.face_rule(batch).size);
      shape.add(members.boundary);
      shape.add(members.contact);
      shape.add(&form.penalty(batch).factor, 1);
      for (unsigned side = 0; side < members.sides(); ++side)
        geometry.sides[side].describe_shape(shape);
      if (reuse(faces, batch, std::move(shape)))
        return;
    }
    const Quadrature &rule = is_constant ? quadrature(dim - 1, 1) : form.face_rule(batch);
    const unsigned count = members.sides() * face_fields * m;
    differentiate(rule.size, in, count, {0, count},
                  [&]
                  {
                    terms.face(members, geometry, form.penalty(batch), rule, time,
                               form.dissipation().on_faces(batch), state.data(), result.data());
                  });
    conclude(faces, batch, form.face_rule(batch), is_constant, members.sides());
  }

  SubfaceMatrix of_subfaces(const unsigned batch, const Vector &u)
  {
    const Pack *const share = form.dissipation().subcell_share(batch);
    if (share == nullptr)
      return {};
    const CellBatch &members = form.space().batches<double>().cells[batch];
    std::vector<Pack> values(form.space().block_size(members.degree));
    CellLanes<double>::load(form.space(), members, u, values.data());
    SubfaceMatrix matrix = {form.geometry().subfaces(batch), {}};
    const std::size_t size = matrix.faces->size();
    matrix.faces->gather(m, values.data(), room(state, size * 2 * m));
    for (std::size_t column = 0; column < size * 2 * m; column += size)
    {
      for (std::size_t i = 0; i < size * 2 * m; ++i)
        state[i].slope = i - column < size ? 1. : 0.;
      terms.subfaces(*matrix.faces, *share, time, state.data(), room(result, m * size));
      for (std::size_t i = 0; i < m * size; ++i)
        matrix.slopes.push_back(result[i].slope);
    }
    is_symmetric = false;
    return matrix;
  }

  MatrixList<double> cells;
  MatrixList<double> faces;
  bool is_symmetric = true;
  bool feels_constants = false;

private:
  /// Gives a batch the matrix of an earlier one of its shape. Failing that, the next matrix of the
  /// list must be its own.
  bool reuse(MatrixList<double> &list, const unsigned batch, Fingerprint shape)
  {
    const auto [known, is_new] = shapes.try_emplace(std::move(shape), list.distinct.size());
    list.of_batch[batch] = known->second;
    return !is_new;
  }

  /// One pass of `evaluate` for each column.
  template <typename Evaluate>
  void differentiate(const unsigned size, const Pack *in, const unsigned columns,
                     const std::array<unsigned, 2> rows, const Evaluate &evaluate)
  {
    room(state, std::size_t{rows[1]} * size);
    room(result, std::size_t{rows[1]} * size);
    for (unsigned i = 0; i < columns * size; ++i)
      state[i] = in != nullptr ? in[i] : 0.;

    draft.entries.clear();
    draft.coefficients.clear();
    for (unsigned column = 0; column < columns; ++column)
    {
      const auto seed = [&](const double slope)
      {
        for (unsigned q = 0; q < size; ++q)
          state[column * size + q].slope = slope;
      };
      seed(1.);
      evaluate();
      seed(0.);
      for (unsigned row = rows[0]; row < rows[1]; ++row)
        add_entry(row, column, size);
    }
  }

  void add_entry(const unsigned row, const unsigned column, const unsigned size)
  {
    const auto slope = [&](const unsigned q) { return result[row * size + q].slope; };
    Pack sum = 0.;
    for (unsigned q = 0; q < size; ++q)
      sum += abs(slope(q));
    if (all_lanes(sum <= 0.))
      return;

    auto coefficient = static_cast<std::uint32_t>(draft.coefficients.size() / size);
    const auto mirror =
        std::find_if(draft.entries.begin(), draft.entries.end(),
                     [&](const auto &entry) { return entry.row == column && entry.column == row; });
    if (mirror != draft.entries.end() &&
        agree(size, slope,
              [&](const unsigned q) { return draft.coefficients[mirror->coefficient * size + q]; }))
      coefficient = mirror->coefficient;
    else
      for (unsigned q = 0; q < size; ++q)
        draft.coefficients.push_back(slope(q));
    draft.entries.push_back(
        {static_cast<std::uint16_t>(row), static_cast<std::uint16_t>(column), coefficient});
  }

  void conclude(MatrixList<double> &list, const unsigned batch, const Quadrature &rule,
                const bool is_constant, const unsigned sides)
  {
    list.of_batch[batch] = list.distinct.size();
    PointMatrix<double> &matrix = list.distinct.emplace_back(draft);
    matrix.rule = &rule;
    matrix.is_constant = is_constant;
    if (!is_constant)
      compress(matrix);
    matrix.finish(sides, sides == 0 ? dim + 1 : face_fields, m);

    // Entries that are round-off themselves, as on a turned box, do not count against symmetry.
    Pack size = 0.;
    Pack asymmetry = 0.;
    for (const auto &entry : matrix.entries)
    {
      const Pack integral = matrix.integral(entry.row, entry.column);
      size += abs(integral);
      asymmetry += abs(integral - matrix.integral(entry.column, entry.row));
      feels_constants = feels_constants || (sides < 2 && entry.column < m);
    }
    is_symmetric = is_symmetric && all_lanes(asymmetry <= 1e-12 * size);
  }

  double time;
  int dim;
  unsigned m;
  unsigned face_fields;
  WeakForm<Dual> terms;
  std::vector<Dual> state;
  std::vector<Dual> result;
  PointMatrix<double> draft;
  std::unordered_map<Fingerprint, unsigned, Fingerprint::Hash> shapes;
};
} // namespace

Jacobian<double> linearise(const Operator &form, const Vector &u, const double time)
{
  const Space &space = form.space();
  Differentiator matrices(form, time);
  if (form.problem().traits.linear)
  {
    for (unsigned batch = 0; batch < matrices.cells.of_batch.size(); ++batch)
      matrices.see_cells(batch, nullptr);
    for (unsigned batch = 0; batch < matrices.faces.of_batch.size(); ++batch)
      matrices.see_faces(batch, nullptr);
  }
  else
    matrices.observe(u);

  Jacobian<double> jacobian;
  jacobian.space = form.shared_space();
  jacobian.integration = form.integration();
  jacobian.loop = form.geometry().loop();
  jacobian.trial_space = form.shared_trial_space();
  jacobian.upwinding = form.upwinding();
  if (form.dissipation().viscosity && !form.dissipation().is_split_off)
    jacobian.viscosity.emplace(form, u);
  jacobian.subcells = form.dissipation().subcells;
  for (unsigned batch = 0; jacobian.subcells && batch < matrices.cells.of_batch.size(); ++batch)
    jacobian.subfaces.push_back(matrices.of_subfaces(batch, u));
  jacobian.cells = std::move(matrices.cells);
  jacobian.faces = std::move(matrices.faces);
  jacobian.is_symmetric = !space.ranks().any(!matrices.is_symmetric);
  jacobian.is_floating = space.components() == 1 && !space.ranks().any(matrices.feels_constants) &&
                         !(jacobian.trial_space && jacobian.trial_space->fixes_values());
  return jacobian;
}
} // namespace residua
