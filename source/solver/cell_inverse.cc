#include "solver/cell_inverse.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// What a face adds to a 1D operator: penalty u v + consistency (u' v + u v').
struct EndTerms
{
  double penalty = 0.;
  double consistency = 0.;
};

/// [cell][component][face number]
template <typename Number>
std::vector<std::array<EndTerms, 6>> end_terms(const Jacobian<Number> &jacobian)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  std::vector<std::array<EndTerms, 6>> terms(std::size_t{space.mesh().owned} * m);
  const std::vector<FaceBatch> &batches = space.batches<Number>().faces;
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned side = 0; side < batches[b].sides(); ++side)
      for (unsigned c = 0; c < m; ++c)
      {
        const PointMatrix<Number> &matrix = jacobian.faces[b];
        const unsigned value = side * (space.dimension() + 1) * m + c;
        const auto penalty = matrix.integral(value, value);
        const auto coupling = matrix.integral(value, value + m) + matrix.integral(value + m, value);
        for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
          if (const FaceSide &at = side_of(space.mesh().faces[batches[b].index[lane]], side);
              at.cell < space.mesh().owned)
          {
            EndTerms &end = terms[at.cell * m + c][at.face];
            end.penalty += penalty[lane];
            end.consistency += 0.5 * coupling[lane];
          }
      }
  return terms;
}

/// The modes of -u'' with end terms, which are rounded so that few problems have to be solved.
const EigenBasis &line_modes(const unsigned n, const EndTerms *ends, const double stiffness)
{
  constexpr double steps = 8.;
  const double usual_penalty = 2. * n * n;
  const auto round = [](const double value, const double least, const double most)
  { return static_cast<int>(std::lround(value > least ? std::min(value, most) : least)); };
  std::array<int, 5> key = {static_cast<int>(n)};
  for (const int end : {0, 1})
  {
    key[1 + end] =
        round(steps * std::log2(ends[end].penalty / (usual_penalty * stiffness)), -256., 256.);
    key[3 + end] = round(steps * ends[end].consistency / stiffness, -1e4, 1e4);
  }

  static std::map<std::array<int, 5>, EigenBasis> cache;
  if (const auto known = cache.find(key); known != cache.end())
    return known->second;

  const Basis1D &functions = basis(n);
  std::vector<double> entries;
  for (unsigned i = 0; i < n; ++i)
    for (unsigned j = 0; j < n; ++j)
    {
      double entry = functions.stiffness(i, j);
      for (const unsigned end : {0, 1})
      {
        const auto value = [&](const unsigned k) { return functions.ends(2 * end, k); };
        const auto slope = [&](const unsigned k) { return functions.ends(2 * end + 1, k); };
        entry += usual_penalty * std::exp2(key[1 + end] / steps) * value(i) * value(j) +
                 key[3 + end] / steps * (value(i) * slope(j) + slope(i) * value(j));
      }
      entries.push_back(entry);
    }
  return cache.emplace(key, eigenbasis(Matrix1D(n, n, entries))).first->second;
}
} // namespace

template <typename Number>
CellInverse<Number>::CellInverse(const Jacobian<Number> &jacobian)
  : space(jacobian.space)
{
  const unsigned m = space->components();
  const std::vector<std::array<EndTerms, 6>> ends = end_terms(jacobian);
  const std::vector<CellBatch> &batches = space->batches<Number>().cells;
  blocks.reserve(batches.size() * m);
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned c = 0; c < m; ++c)
    {
      Block &block = blocks.emplace_back();
      block.mass = abs(jacobian.cells[b].integral(c, c)) + jacobian.added_mass(b, c);
      for (int d = 0; d < space->dimension(); ++d)
      {
        const unsigned row = (1 + d) * m + c;
        block.stiffness[d] = max(abs(jacobian.cells[b].integral(row, row)), 1e-9F * block.mass);
        LaneBases bases = {};
        for (unsigned lane = 0; lane < P::width; ++lane)
          bases[lane] =
              &line_modes(batches[b].degree + 1, &ends[batches[b].index[lane] * m + c][2 * d],
                          block.stiffness[d][lane]);
        block.modes[d] = &modes_for(bases);
      }
    }
}

template <typename Number>
const typename CellInverse<Number>::Modes &CellInverse<Number>::modes_for(const LaneBases &bases)
{
  Modes &modes = known_modes[bases];
  if (!modes.values.empty())
    return modes;
  const std::size_t n = bases[0]->values.size();
  modes = {std::vector<P>(n * n), std::vector<P>(n * n), std::vector<P>(n)};
  for (unsigned lane = 0; lane < P::width; ++lane)
  {
    const MatrixPair &vectors = bases[lane]->vectors;
    for (std::size_t i = 0; i < n * n; ++i)
    {
      numbers(&modes.forward[i])[lane] = vectors.forward.data<Number>()[i];
      numbers(&modes.transposed[i])[lane] = vectors.transposed.data<Number>()[i];
    }
    // The smoother must be positive even where the operator is not, or the failure stays hidden.
    for (std::size_t i = 0; i < n; ++i)
      numbers(&modes.values[i])[lane] = static_cast<Number>(std::abs(bases[lane]->values[i]));
  }
  return modes;
}

template <typename Number>
void CellInverse<Number>::apply(const unsigned batch, P *values) const
{
  const int dim = space->dimension();
  const unsigned n = space->batches<Number>().cells[batch].degree + 1;
  const auto transform = [&](const std::vector<P> &matrix, const int d) {
    TensorProduct<Number>::apply(matrix.data(), n, {dim, n, d, 1}, values, values, Write::set);
  };

  for (unsigned c = 0; c < space->components(); ++c, values += power(n, dim))
  {
    const Block &block = blocks[batch * space->components() + c];
    for (int d = 0; d < dim; ++d)
      transform(block.modes[d]->transposed, d);

    const auto eigenvalue = [&](const int d, const unsigned i)
    { return d < dim ? block.stiffness[d] * block.modes[d]->values[i] : P(0); };
    const P stiffness = block.stiffness[0];
    const P *along = block.modes[0]->values.data();
    P *mode = values;
    for (unsigned k = 0; k < (dim > 2 ? n : 1); ++k)
      for (unsigned j = 0; j < (dim > 1 ? n : 1); ++j)
      {
        const P others = block.mass + eigenvalue(1, j) + eigenvalue(2, k);
        for (unsigned i = 0; i < n; ++i, ++mode)
          *mode = *mode / (others + stiffness * along[i]);
      }

    for (int d = 0; d < dim; ++d)
      transform(block.modes[d]->forward, d);
  }
}

template class CellInverse<double>;
template class CellInverse<float>;
} // namespace residua
