#include "solver/block_matrix.h"

#include "solver/dense.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// A basis function's trace on a face is `factor[field]` times that face's basis function `node`.
struct Trace
{
  unsigned node = 0;
  std::array<double, 2> factor = {};
};

std::vector<Trace> traces_of(const Jacobian<double> &jacobian, const FaceSide &side)
{
  const Space &space = *jacobian.space;
  const double share = jacobian.subcells ? jacobian.subcells->of_cell(side.cell) : 0.;
  const unsigned end = side.face % 2;
  const unsigned n = space.degree(side.cell) + 1;
  const unsigned stride = power(n, static_cast<int>(side.face / 2));
  const Matrix1D &ends = basis(n).ends;
  const std::vector<unsigned> &order = face_node_order(space.dimension(), n, side.orientation);
  const auto nodes = static_cast<unsigned>(order.size());

  std::vector<Trace> traces(space.block_size(space.degree(side.cell)));
  for (unsigned c = 0; c < space.components(); ++c)
    for (unsigned node = 0; node < nodes; ++node)
    {
      const unsigned place = c * nodes + order[node];
      for (unsigned k = 0; k < n; ++k)
        traces[(place / stride * n + k) * stride + place % stride] = {
            c * nodes + node,
            {(1. - share) * ends(2 * end, k) + (k == end * (n - 1) ? share : 0.),
             ends(2 * end + 1, k)}};
    }
  return traces;
}

/// What a batch of faces does to the traces, found by applying it to unit vectors.
class TraceMatrix
{
public:
  void compute(Jacobian<double> &jacobian, Evaluator<double> &evaluator, const unsigned batch)
  {
    const Space &space = *jacobian.space;
    const FaceBatch &faces = space.batches<double>().faces[batch];
    fields = jacobian.integration.trace_fields();
    for (const unsigned side : {0, 1})
      sizes[side] = side < faces.sides()
                        ? space.block_size(faces.degrees[side]) / (faces.degrees[side] + 1)
                        : 0;
    total = fields * (sizes[0] + sizes[1]);
    room(columns, total * total);

    const auto arrays = evaluator.begin(faces);
    Pack *column = columns.data();
    for (unsigned seeded = 0; seeded < faces.sides(); ++seeded)
      for (std::size_t j = 0; j < fields * sizes[seeded]; ++j)
      {
        for (unsigned side = 0; side < faces.sides(); ++side)
          std::fill_n(arrays.traces[side], fields * sizes[side], 0.);
        arrays.traces[seeded][j] = 1.;
        evaluator.integrate(batch, jacobian);
        for (unsigned side = 0; side < faces.sides(); ++side)
          column = std::copy_n(arrays.integrals[side], fields * sizes[side], column);
      }
  }

  /// Adds one lane's coupling of the test functions of one side with the trial functions of one.
  void expand(const unsigned lane, const std::array<std::vector<Trace>, 2> &traces,
              const unsigned test, const unsigned trial, double *block)
  {
    const std::size_t length = fields * sizes[test];
    const std::size_t second = (fields - 1) * sizes[test];
    tested.resize(length);
    for (const Trace &function : traces[trial])
    {
      std::fill(tested.begin(), tested.end(), 0.);
      for (std::size_t field = 0; field < fields; ++field)
      {
        const std::size_t j = trial * fields * sizes[0] + field * sizes[trial] + function.node;
        const double *column = numbers(&columns[j * total + test * fields * sizes[0]]) + lane;
        for (std::size_t i = 0; i < length; ++i)
          tested[i] += function.factor[field] * column[i * Pack::width];
      }
      for (const Trace &row : traces[test])
        *block++ += row.factor[0] * tested[row.node] +
                    (fields == 2 ? row.factor[1] * tested[second + row.node] : 0.);
    }
  }

private:
  std::size_t fields = 0;
  /// Of one field of each side.
  std::array<std::size_t, 2> sizes = {};
  std::size_t total = 0;
  std::vector<Pack> columns;
  std::vector<double> tested;
};
} // namespace

BlockMatrix::BlockMatrix(Jacobian<double> &jacobian, const FaceFilter &takes)
  : functions(jacobian.space)
  , rows(functions->mesh().owned)
{
  const LocalMesh &mesh = space().mesh();
  std::vector<std::vector<unsigned>> coupled(mesh.cells.size());
  for (const Face &face : mesh.faces)
    if (face.kind != Face::Kind::boundary && space().has_interior_faces() && takes(face))
    {
      coupled[face.inner.cell].push_back(face.outer.cell);
      coupled[face.outer.cell].push_back(face.inner.cell);
    }

  std::size_t start = 0;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    std::vector<unsigned> &columns = coupled[cell];
    columns.push_back(cell);
    std::sort(columns.begin(), columns.end());
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    for (const unsigned column : columns)
    {
      rows[cell].push_back({column, start});
      start += std::size_t{size(cell)} * size(column);
    }
  }
  values.resize(start);
  add_cells(jacobian);
  add_faces(jacobian, takes);
}

BlockMatrix::BlockMatrix(std::shared_ptr<const Space> space_)
  : functions(std::move(space_))
  , rows(functions->mesh().owned)
{
}

BlockMatrix BlockMatrix::on_constants() const
{
  BlockMatrix coarse(
      std::make_shared<const Space>(space().with_degrees([](int /*degree*/) { return 0; })));
  const std::size_t m = space().components();
  for (unsigned cell = 0; cell < rows.size(); ++cell)
    for (const Block &block : rows[cell])
    {
      const std::size_t start = coarse.values.size();
      coarse.rows[cell].push_back({block.column, start});
      coarse.values.resize(start + m * m);
      const std::size_t height = size(cell) / m;
      const std::size_t width = size(block.column) / m;
      const double *entry = entries(block);
      for (std::size_t j = 0; j < m * width; ++j)
        for (std::size_t c = 0; c < m; ++c, entry += height)
          coarse.values[start + j / width * m + c] += std::accumulate(entry, entry + height, 0.);
    }
  return coarse;
}

BlockMatrix
BlockMatrix::in_basis(std::shared_ptr<const Space> numbering,
                      const std::function<const Matrix1D &(int degree)> &functions_of) const
{
  BlockMatrix result(std::move(numbering));
  // Tests each column with a cell's functions, and transposes.
  const auto test = [&](const unsigned cell, const std::size_t columns, const double *block)
  {
    std::vector<double> tested(columns * result.size(cell));
    apply_dense(functions_of(space().degree(cell)), columns * space().components(), block,
                tested.data());
    return transposed(tested, columns);
  };
  for (unsigned cell = 0; cell < rows.size(); ++cell)
    for (const Block &block : rows[cell])
    {
      result.rows[cell].push_back({block.column, result.values.size()});
      const std::vector<double> both = test(block.column, result.size(cell),
                                            test(cell, size(block.column), entries(block)).data());
      result.values.insert(result.values.end(), both.begin(), both.end());
    }
  return result;
}

double *BlockMatrix::find(const unsigned row_cell, const unsigned column_cell)
{
  for (const Block &block : rows[row_cell])
    if (block.column == column_cell)
      return &values[block.start];
  return nullptr;
}

void BlockMatrix::add_cells(Jacobian<double> &jacobian)
{
  Evaluator<double> evaluator(space(), jacobian.integration);
  std::vector<Pack> column;
  const std::vector<CellBatch> &batches = space().batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const CellBatch &batch = batches[b];
    const std::size_t n = space().block_size(batch.degree);
    std::array<double *, Pack::width> blocks = {};
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
      blocks[lane] = find(batch.index[lane], batch.index[lane]);

    Pack *unit = evaluator.begin(batch);
    std::fill_n(unit, n, 0.);
    for (std::size_t j = 0; j < n; ++j)
    {
      unit[j] = 1.;
      evaluator.integrate(b, jacobian, room(column, n));
      unit[j] = 0.;
      for (unsigned lane = 0; lane < batch.lanes; ++lane)
        for (std::size_t i = 0; i < n; ++i)
          blocks[lane][j * n + i] = column[i][lane];
    }
  }
}

void BlockMatrix::add_faces(Jacobian<double> &jacobian, const FaceFilter &takes)
{
  Evaluator<double> evaluator(space(), jacobian.integration);
  TraceMatrix matrix;
  const std::vector<FaceBatch> &batches = space().batches<double>().faces;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const FaceBatch &batch = batches[b];
    bool is_computed = false;
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
    {
      const Face &face = space().mesh().faces[batch.index[lane]];
      if (batch.sides() == 2 && !takes(face))
        continue;
      if (!std::exchange(is_computed, true))
        matrix.compute(jacobian, evaluator, b);
      std::array<std::vector<Trace>, 2> traces;
      for (unsigned side = 0; side < batch.sides(); ++side)
        traces[side] = traces_of(jacobian, side_of(face, side));
      for (unsigned test = 0; test < batch.sides(); ++test)
        if (const unsigned cell = side_of(face, test).cell; cell < space().mesh().owned)
          for (unsigned trial = 0; trial < batch.sides(); ++trial)
            matrix.expand(lane, traces, test, trial, find(cell, side_of(face, trial).cell));
    }
  }
}
} // namespace residua
