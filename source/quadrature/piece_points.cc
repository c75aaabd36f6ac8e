#include "quadrature/piece_points.h"

#include "formula/material.h"
#include "space/tensor_product.h"

namespace residua
{
namespace
{
/// The Lagrange functions of n Gauss points, as [point][node].
void evaluate_lagrange(const unsigned n, const std::vector<double> &points,
                       std::vector<double> &matrix)
{
  static std::array<std::vector<double>, longest_line + 1> all_factors;
  const std::vector<double> &nodes = basis(n).points;
  std::vector<double> &factors = all_factors[n];
  for (std::size_t i = factors.size(); i < n; ++i)
  {
    factors.push_back(1.);
    for (unsigned k = 0; k < n; ++k)
      factors[i] /= k != i ? nodes[i] - nodes[k] : 1.;
  }
  matrix.resize(points.size() * n);
  double *row = matrix.data();
  for (const double s : points)
  {
    double product = 1.;
    for (unsigned i = 0; i < n; product *= s - nodes[i++])
      row[i] = product * factors[i];
    product = 1.;
    for (unsigned i = n; i-- > 0; product *= s - nodes[i])
      row[i] *= product;
    row += n;
  }
}

/// Applies a matrix to the first direction of a tensor of `lines` lines, and makes that the last.
/// Its entry (i, k) is at i * steps[0] + k * steps[1].
void contract(const double *matrix, const std::array<unsigned, 2> steps, const unsigned to,
              const unsigned from, const std::size_t lines, const double *in, double *out)
{
  // Transposed, the lines run through the lanes.
  static std::vector<Pack> rows;
  const std::size_t packs = (lines + Pack::width - 1) / Pack::width;
  double *const entries = numbers(room(rows, from * packs));
  for (unsigned k = 0; k < from; ++k)
  {
    rows[(k + 1) * packs - 1] = 0.;
    for (std::size_t line = 0; line < lines; ++line)
      entries[k * packs * Pack::width + line] = in[line * from + k];
  }
  for (unsigned i = 0; i < to; ++i, out += lines)
    for (std::size_t pack = 0; pack < packs; ++pack)
    {
      Pack sum = 0.;
      for (unsigned k = 0; k < from; ++k)
        sum += matrix[i * steps[0] + k * steps[1]] * rows[k * packs + pack];
      if (pack + 1 < packs)
        std::copy_n(numbers(&sum), Pack::width, out + pack * Pack::width);
      for (std::size_t line = pack * Pack::width; pack + 1 == packs && line < lines; ++line)
        out[line] = sum[line % Pack::width];
    }
}
} // namespace

PiecePoints::PiecePoints(const LocalMesh &mesh_)
  : mesh(mesh_)
  , dim(mesh.dimension())
{
}

/// On a small part of a cell, a polynomial is nearly one of a lower degree. Where the data are
/// constant there is nothing to weigh that error against, so the rule is exact.
void PiecePoints::select(const Region &region_, const Piece &piece, const unsigned degree)
{
  const unsigned geometry = mesh.coarse->is_affine(mesh.cells[region_.cell].tree) ? 0 : dim;
  Shape counts = {};
  for (int d = 0; d < 3; ++d)
  {
    const double share = piece.degrees[d] > 0 ? std::sqrt(piece.high[d] - piece.low[d]) : 1.;
    const auto felt = static_cast<unsigned>(std::ceil(share * (degree + geometry)));
    counts[d] = std::min((piece.degrees[d] + felt) / 2 + 1, longest_line);
  }
  place(region_, piece, counts);
}

void PiecePoints::select_rule(const Region &region_, const Piece &piece, const unsigned n)
{
  place(region_, piece, {n, n, n});
}

void PiecePoints::place(const Region &region_, const Piece &piece, const Shape counts)
{
  region = region_;
  double share = piece.weight;
  for (int d = 0; d < 3; ++d)
  {
    shape[d] = region.spans(d, dim) ? counts[d] : 1;
    grid[d] = basis(shape[d]).points;
    for (double &s : grid[d])
      s = piece.low[d] + s * (piece.high[d] - piece.low[d]);
    share *= region.spans(d, dim) ? piece.high[d] - piece.low[d] : 1.;
  }
  const Cell &cell = mesh.cells[region.cell];
  mesh.coarse->map(cell, grid, mapped);
  point_count = mapped.size();
  size = static_cast<unsigned>((point_count + Pack::width - 1) / Pack::width);
  const std::size_t length = std::size_t{size} * Pack::width;

  double *const rows = numbers(room(places, (2 * dim + 2) * size));
  double *const weight = numbers(room(weight_packs, size));
  const bool is_affine = mesh.coarse->is_affine(cell.tree);
  Coordinates normal = {};
  double measure = 0.;
  for (std::size_t i = 0; i < length; ++i)
  {
    const MappedPoint &point = mapped[std::min(i, point_count - 1)];
    if (i == 0 || !is_affine)
      measure = share * measure_at(point, region.face, dim, normal);
    weight[i] = i < point_count ? measure : 0.;
    for (int d = 0; d < dim; ++d)
    {
      rows[d * length + i] = point.x[d];
      rows[(dim + d) * length + i] = normal[d];
    }
  }
  double *next = weight;
  const std::array lines = {&basis(shape[0]).weights, &basis(shape[1]).weights,
                            &basis(shape[2]).weights};
  for (const double third : *lines[2])
    for (const double second : *lines[1])
      for (const double first : *lines[0])
        *next++ *= first * second * third;
  const MeshDescription::Group &material = mesh.coarse->material(cell.tree);
  std::fill_n(std::fill_n(&places[2 * dim * size], size, material.id), size,
              material_tag(material.name));
}

PointBatch<Pack> PiecePoints::at(const double time) const
{
  PointBatch<Pack> batch = {size, time, places.data(), places.data() + dim * size};
  batch.material = batch.normal + dim * size;
  return batch;
}

PointBatch<Pack> PiecePoints::at(const double time, const Space &space, const Vector &u)
{
  const unsigned n = space.degree(region.cell) + 1;
  const unsigned m = space.components();
  const std::size_t field = std::size_t{m} * size;
  const Shape nodes = prepare(n, true);
  const Matrix1D &derivative = basis(n).derivative.forward;
  for (int d = 0; d < dim; ++d)
  {
    derivatives[d].assign(lagrange[d].size(), 0.);
    for (unsigned q = 0; q < shape[d]; ++q)
      for (unsigned k = 0; k < n; ++k)
        add_multiple(&derivatives[d][q * n], lagrange[d][q * n + k],
                     derivative.data<double>() + k * n, n);
  }
  room(state, (dim + 1) * field);
  room(slopes, dim * field);
  for (unsigned c = 0; c < m; ++c)
    for (int d = -1; d < dim; ++d)
    {
      const auto along = [&](const int k) { return k == d ? &derivatives[k] : &lagrange[k]; };
      to_points({along(0), along(1), along(2)}, nodes,
                &u[space.offset(region.cell) + c * power(n, dim)],
                (d < 0 ? state.data() : &slopes[d * field]) + c * size);
    }

  const bool is_affine = mesh.coarse->is_affine(mesh.cells[region.cell].tree);
  std::fill_n(&state[field], dim * field, 0.);
  for (int r = 0; r < dim; ++r)
    for (int j = 0; j < dim; ++j)
    {
      Pack entry = inverse_entry(mapped[0].axes, r, j, dim);
      for (unsigned q = 0; q < size; ++q)
      {
        for (unsigned lane = 0; !is_affine && lane < Pack::width; ++lane)
          entry.set(lane,
                    inverse_entry(
                        mapped[std::min<std::size_t>(q * Pack::width + lane, point_count - 1)].axes,
                        r, j, dim));
        for (std::size_t i = q; i < field; i += size)
          state[(j + 1) * field + i] += entry * slopes[r * field + i];
      }
    }
  return at(time).with<Pack>(state.data(), &state[field]);
}

const Pack *PiecePoints::inside()
{
  room(inner_places, dim * size);
  for (unsigned i = 0; i < dim * size; ++i)
    inner_places[i] = places[i] - 1e-11 * mesh.coarse->diameter() * places[dim * size + i];
  return inner_places.data();
}

std::vector<double> PiecePoints::unpack(const Pack *values, const unsigned rows) const
{
  std::vector<double> result;
  for (unsigned row = 0; row < rows; ++row, values += size)
    result.insert(result.end(), numbers(values), numbers(values) + point_count);
  return result;
}

PiecePoints::Shape PiecePoints::prepare(const unsigned n, const bool on_cell)
{
  Shape nodes = {};
  for (int d = 0; d < 3; ++d)
  {
    nodes[d] = (on_cell ? d < dim : region.spans(d, dim)) ? n : 1;
    evaluate_lagrange(nodes[d], grid[d], lagrange[d]);
  }
  return nodes;
}

void PiecePoints::to_points(const std::array<const std::vector<double> *, 3> &matrices,
                            const Shape nodes, const double *nodal, Pack *values)
{
  std::size_t entries = std::size_t{nodes[0]} * nodes[1] * nodes[2];
  for (int d = 0; d < dim; ++d)
  {
    const std::size_t lines = entries / nodes[d];
    entries = lines * shape[d];
    double *const out = d + 1 == dim ? numbers(values) : room(work[d], entries);
    contract(matrices[d]->data(), {nodes[d], 1}, shape[d], nodes[d], lines, nodal, out);
    nodal = out;
  }
  std::fill(numbers(values) + point_count, numbers(values + size),
            numbers(values)[point_count - 1]);
}

void PiecePoints::interpolate(const unsigned n, const unsigned rows, const double *nodal,
                              Pack *values)
{
  const Shape nodes = prepare(n, false);
  for (unsigned row = 0; row < rows; ++row)
    to_points({&lagrange[0], &lagrange[1], &lagrange[2]}, nodes,
              nodal + row * nodes[0] * nodes[1] * nodes[2], values + row * size);
}

void PiecePoints::add_moments(const unsigned n, const unsigned rows, const Pack *values,
                              double *moments)
{
  const Shape nodes = prepare(n, false);
  for (unsigned row = 0; row <= rows; ++row)
  {
    std::size_t entries = point_count;
    std::copy_n(numbers(weights()), entries, room(work[0], entries));
    if (row < rows)
      multiply(work[0].data(), numbers(values + row * size), entries);
    for (int d = 0; d < dim; ++d)
    {
      const std::size_t lines = entries / shape[d];
      entries = lines * nodes[d];
      contract(lagrange[d].data(), {1, nodes[d]}, nodes[d], shape[d], lines, work[0].data(),
               room(work[1], entries));
      work[0].swap(work[1]);
    }
    add_multiple(moments + row * entries, 1., work[0].data(), entries);
  }
}
} // namespace residua
