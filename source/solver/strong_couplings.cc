#include "solver/strong_couplings.h"

#include "mesh/forest/ghost_exchange.h"

namespace residua
{
namespace
{
using CellTerms = StrongCouplings::CellTerms;

/// The ratio of stiffnesses, or the squared aspect ratio, from which lines cost less than the
/// iterations that they save.
constexpr double strong = 12.;
/// The neighbor of a strong cell may be twice as thick.
constexpr double nearly_strong = strong / 4.;

/// The stiffnesses in rising order. The mass adds what it is to the first mode, of eigenvalue pi^2.
std::array<double, 3> scales_of(const CellTerms &cell, const int dimension)
{
  std::array<double, 3> scales = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (int d = 0; d < dimension; ++d)
    scales[d] = cell.stiffness[d] + 0.1 * cell.mass;
  std::sort(scales.begin(), scales.end());
  return scales;
}

template <typename Number>
std::vector<CellTerms> cell_terms(const Jacobian<Number> &jacobian)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  std::vector<CellTerms> cells(space.mesh().cells.size() * m);
  const std::vector<CellBatch> &batches = space.batches<Number>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned row = 0; row < (space.dimension() + 1) * m; ++row)
    {
      const auto integral = abs(jacobian.cells[b].integral(row, row)) +
                            (row < m ? jacobian.added_mass(b, row) : BasicPack<Number>(0));
      for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      {
        CellTerms &cell = cells[batches[b].index[lane] * m + row % m];
        (row < m ? cell.mass : cell.stiffness[row / m - 1]) = integral[lane];
      }
    }
  exchange(
      space.mesh(), [&](const std::size_t cell) { return cell * m; }, cells.data(),
      cells.data() + std::size_t{space.mesh().owned} * m);
  return cells;
}

/// Those of the faces that are strong beside that scale of one of their cells; empty if none is.
template <typename Number>
std::vector<double> strong_penalties(const Jacobian<Number> &jacobian,
                                     const std::vector<CellTerms> &cells,
                                     const std::vector<double> &scales)
{
  const Space &space = *jacobian.space;
  const unsigned m = space.components();
  std::vector<double> penalties;
  const std::vector<FaceBatch> &batches = space.batches<Number>().faces;
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned c = 0; c < m && batches[b].sides() == 2; ++c)
      for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      {
        const Face &face = space.mesh().faces[batches[b].index[lane]];
        const unsigned inner = face.inner.cell * m + c;
        const unsigned outer = face.outer.cell * m + c;
        const double least = strong * std::min(scales[inner], scales[outer]);
        if (std::max(cells[inner].stiffness[face.inner.face / 2],
                     cells[outer].stiffness[face.outer.face / 2]) <= least)
          continue;
        // A poor conductor or a contact cuts the line.
        const unsigned behind = (space.dimension() + 1) * m + c;
        const double penalty = -0.5 * (jacobian.faces[b].integral(c, behind)[lane] +
                                       jacobian.faces[b].integral(behind, c)[lane]);
        if (penalty <= least)
          continue;
        penalties.resize(space.mesh().faces.size() * m);
        penalties[batches[b].index[lane] * m + c] = penalty;
      }
  return penalties;
}
} // namespace

template <typename Number>
std::vector<StrongCouplings> find_strong_couplings(const Jacobian<Number> &jacobian)
{
  const Space &space = *jacobian.space;
  const int dim = space.dimension();
  const unsigned m = space.components();
  std::vector<CellTerms> cells = cell_terms(jacobian);
  std::array<std::vector<double>, 2> scales;
  bool has_three_scales = false;
  for (const CellTerms &cell : cells)
  {
    const std::array<double, 3> own = scales_of(cell, dim);
    scales[0].push_back(own[0]);
    scales[1].push_back(own[1]);
    has_three_scales = has_three_scales ||
                       (dim == 3 && own[1] > nearly_strong * own[0] && own[2] > strong * own[1]);
  }

  std::vector<StrongCouplings> all;
  const unsigned count = space.ranks().any(has_three_scales) ? 2 : 1;
  for (unsigned k = 0; k < count; ++k)
  {
    std::vector<double> penalties = strong_penalties(jacobian, cells, scales[k]);
    if (!space.ranks().any(!penalties.empty()))
      break;
    penalties.resize(space.mesh().faces.size() * m);
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
      cells[i].linear = 0;
      cells[i].is_member = false;
      for (int d = 0; d < dim; ++d)
        cells[i].linear |= cells[i].stiffness[d] > nearly_strong * scales[k][i] ? 1U << d : 0U;
    }
    for (std::size_t i = 0; i < penalties.size(); ++i)
      for (unsigned side = 0; penalties[i] > 0. && side < 2; ++side)
        cells[side_of(space.mesh().faces[i / m], side).cell * m + i % m].is_member = true;
    all.push_back({cells, penalties,
                   end_terms(jacobian, [&](const unsigned face, const unsigned c)
                             { return penalties[face * m + c] == 0.; })});
  }
  return all;
}

template std::vector<StrongCouplings> find_strong_couplings(const Jacobian<double> &);
template std::vector<StrongCouplings> find_strong_couplings(const Jacobian<float> &);
} // namespace residua
