#include "solver/line_modes.h"

#include <cmath>

namespace residua
{
namespace
{
/// Of the rounding, in an octave of the penalty and in a unit of the consistency term.
constexpr double steps = 8.;

double usual_penalty(const unsigned n)
{
  return 2. * n * n;
}
} // namespace

template <typename Number>
std::vector<std::array<EndTerms, 6>> end_terms(const Jacobian<Number> &jacobian,
                                               const std::function<bool(unsigned, unsigned)> &takes)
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
              at.cell < space.mesh().owned && takes(batches[b].index[lane], c))
          {
            EndTerms &end = terms[at.cell * m + c][at.face];
            end.penalty += penalty[lane];
            end.consistency += 0.5 * coupling[lane];
          }
      }
  return terms;
}

LineProblem line_problem(const unsigned n, const EndTerms *ends, const double stiffness)
{
  const auto round = [](const double value, const double least, const double most)
  { return static_cast<int>(std::lround(value > least ? std::min(value, most) : least)); };
  LineProblem problem = {static_cast<int>(n)};
  for (const int end : {0, 1})
  {
    problem[1 + end] =
        round(steps * std::log2(ends[end].penalty / (usual_penalty(n) * stiffness)), -512., 256.);
    problem[3 + end] = round(steps * ends[end].consistency / stiffness, -1e4, 1e4);
  }
  return problem;
}

const EigenBasis &line_modes(const LineProblem &problem)
{
  static std::map<LineProblem, EigenBasis> cache;
  if (const auto known = cache.find(problem); known != cache.end())
    return known->second;

  const unsigned n = problem[0];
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
        entry += usual_penalty(n) * std::exp2(problem[1 + end] / steps) * value(i) * value(j) +
                 problem[3 + end] / steps * (value(i) * slope(j) + slope(i) * value(j));
      }
      entries.push_back(entry);
    }
  return cache.emplace(problem, eigenbasis(Matrix1D(n, n, entries))).first->second;
}

Matrix1D operator*(const Matrix1D &a, const Matrix1D &b)
{
  std::vector<double> entries(std::size_t{a.rows()} * b.columns());
  for (unsigned i = 0; i < a.rows(); ++i)
    for (unsigned k = 0; k < a.columns(); ++k)
      for (unsigned j = 0; j < b.columns(); ++j)
        entries[i * b.columns() + j] += a(i, k) * b(k, j);
  return {a.rows(), b.columns(), std::move(entries)};
}

template <typename Number>
const LaneModes<Number> &LaneModes<Number>::of(const Bases &bases, Cache &cache)
{
  LaneModes &modes = cache[bases];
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
void LaneModes<Number>::apply(const std::array<const LaneModes *, 3> &modes,
                              std::vector<P> LaneModes::*const matrix, const int dimension,
                              P *const values)
{
  const auto n = static_cast<unsigned>(modes[0]->values.size());
  for (int d = 0; d < dimension; ++d)
    TensorProduct<Number>::apply((modes[d]->*matrix).data(), n, {dimension, n, d, 1}, values,
                                 values, Write::set);
}

template struct LaneModes<double>;
template struct LaneModes<float>;
template std::vector<std::array<EndTerms, 6>>
end_terms(const Jacobian<double> &, const std::function<bool(unsigned, unsigned)> &);
template std::vector<std::array<EndTerms, 6>>
end_terms(const Jacobian<float> &, const std::function<bool(unsigned, unsigned)> &);
} // namespace residua
