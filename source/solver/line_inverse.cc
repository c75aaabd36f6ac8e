#include "solver/line_inverse.h"

#include "mesh/forest/ghost_exchange.h"

#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// The unknowns of one component of a cell: the products of a mode for each direction.
struct Modes
{
  /// Beyond the dimension, and without a strong face, there are none.
  std::array<LineProblem, 3> problems = {};
  /// Among those of all ranks.
  int first = 0;

  unsigned count(const unsigned direction) const { return std::max(problems[direction][0], 1); }
  unsigned size() const { return problems[0][0] * count(1) * count(2); }
  unsigned stride(const unsigned direction) const
  {
    return (direction > 0 ? count(0) : 1) * (direction > 1 ? count(1) : 1);
  }
};

Matrix1D product(const Matrix1D &a, const Matrix1D &b)
{
  std::vector<double> entries(std::size_t{a.rows()} * b.columns());
  for (unsigned i = 0; i < a.rows(); ++i)
    for (unsigned k = 0; k < a.columns(); ++k)
      for (unsigned j = 0; j < b.columns(); ++j)
        entries[i * b.columns() + j] += a(i, k) * b(k, j);
  return {a.rows(), b.columns(), std::move(entries)};
}

/// For the owned and the ghost cells, as [cell][component].
std::vector<Modes> number_modes(const Space &space, const StrongCouplings &couplings)
{
  const LocalMesh &mesh = space.mesh();
  const unsigned m = space.components();
  std::vector<bool> is_coupled(mesh.cells.size() * m);
  for (std::size_t i = 0; i < couplings.penalties.size(); ++i)
    if (const Face &face = mesh.faces[i / m]; couplings.penalties[i] > 0.)
      is_coupled[face.inner.cell * m + i % m] = is_coupled[face.outer.cell * m + i % m] = true;

  std::vector<Modes> modes(is_coupled.size());
  const unsigned owned = mesh.owned * m;
  int count = 0;
  for (unsigned i = 0; i < owned; ++i)
  {
    const StrongCouplings::CellTerms &cell = couplings.cells[i];
    for (int d = 0; is_coupled[i] && d < space.dimension(); ++d)
      modes[i].problems[d] =
          line_problem(has_direction(cell.linear, d) ? 2 : space.degree(i / m) + 1,
                       &couplings.ends[i][2 * d], std::max(cell.stiffness[d], 1e-9 * cell.mass));
    modes[i].first = count;
    count += static_cast<int>(modes[i].size());
  }
  const auto before = static_cast<int>(space.ranks().count_before(count));
  for (unsigned i = 0; i < owned; ++i)
    modes[i].first += before;
  exchange(
      mesh, [&](const std::size_t cell) { return cell * m; }, modes.data(), modes.data() + owned);
  return modes;
}

/// The integral of the penalty times [u] [v] over a face is a product of one factor for each of the
/// face's directions.
class JumpProducts
{
public:
  /// Those between the modes of a test and a trial side, with the offsets of the modes' numbers.
  const std::vector<SparseEntry> &factor(const Face &face,
                                         const std::array<const Modes *, 2> &modes,
                                         const std::array<unsigned, 2> &sides, const unsigned k)
  {
    std::array<LineProblem, 2> problems;
    std::array<unsigned, 2> strides = {};
    std::array<unsigned, 2> parts = {};
    for (const unsigned i : {0, 1})
    {
      const FaceSide &side = side_of(face, sides[i]);
      const unsigned d = side.directions()[k];
      problems[i] = modes[sides[i]]->problems[d];
      strides[i] = modes[sides[i]]->stride(d);
      parts[i] =
          k == 0 ? side.face % 2
                 : (side.orientation.flip[d == directions_along(side.face)[0] ? 0 : 1] ? 3 : 2) +
                       (k <= sides[i] * face.halvings ? 2 : 0);
    }
    const auto [entry, is_new] = known.try_emplace({problems, strides, parts});
    if (is_new)
      entry->second = integrals(problems, strides, parts);
    return entry->second;
  }

private:
  /// A part is an end of the cell's line (0, 1), or all of it (2, 3), or half (4, 5); the odd ones
  /// start from the upper end.
  static Matrix1D values_on(const LineProblem &problem, const unsigned part, const unsigned count)
  {
    std::vector<double> points = part < 2 ? std::vector{0.} : basis(count).points;
    for (double &point : points)
      point = std::abs(part % 2 - (part < 4 ? point : point / 2));
    return product(values_at(problem[0], points), line_modes(problem).vectors.forward);
  }

  static std::vector<SparseEntry> integrals(const std::array<LineProblem, 2> &problems,
                                            const std::array<unsigned, 2> &strides,
                                            const std::array<unsigned, 2> &parts)
  {
    if (problems[0][0] == 0)
      return {{0, 0, 1.}};
    const unsigned count = parts[0] < 2 ? 1 : std::max(problems[0][0], problems[1][0]);
    const Matrix1D test = values_on(problems[0], parts[0], count);
    const Matrix1D trial = values_on(problems[1], parts[1], count);
    std::vector<SparseEntry> entries;
    for (unsigned i = 0; i < test.columns(); ++i)
      for (unsigned j = 0; j < trial.columns(); ++j)
      {
        double sum = 0.;
        for (unsigned q = 0; q < count; ++q)
          sum += basis(count).weights[q] * test(q, i) * trial(q, j);
        if (constexpr double round_off = 1e-12; std::abs(sum) > round_off)
          entries.push_back(
              {static_cast<int>(i * strides[0]), static_cast<int>(j * strides[1]), sum});
      }
    return entries;
  }

  std::map<std::tuple<std::array<LineProblem, 2>, std::array<unsigned, 2>, std::array<unsigned, 2>>,
           std::vector<SparseEntry>>
      known;
};

void add_cell(const StrongCouplings::CellTerms &cell, const Modes &modes, const int dimension,
              std::vector<SparseEntry> &entries)
{
  // A line that nothing holds must not be singular, nor become so by round-off.
  const auto [least, greatest] =
      std::minmax_element(cell.stiffness.begin(), cell.stiffness.begin() + dimension);
  const double mass = cell.mass + 1e-3 * *least + 1e-14 * *greatest;
  const std::size_t start = entries.size();
  for (int row = modes.first; row < modes.first + static_cast<int>(modes.size()); ++row)
    entries.push_back({row, row, mass});
  for (int d = 0; d < dimension; ++d)
  {
    const std::vector<double> &values = line_modes(modes.problems[d]).values;
    for (unsigned i = 0; i < modes.size(); ++i)
      entries[start + i].value +=
          cell.stiffness[d] * std::abs(values[i / modes.stride(d) % modes.count(d)]);
  }
}

void add_faces(const Space &space, const StrongCouplings &couplings,
               const std::vector<Modes> &modes, std::vector<SparseEntry> &entries)
{
  const unsigned m = space.components();
  JumpProducts products;
  for (std::size_t i = 0; i < couplings.penalties.size(); ++i)
    for (unsigned pair = 0; couplings.penalties[i] > 0. && pair < 4; ++pair)
    {
      const Face &face = space.mesh().faces[i / m];
      const std::array<unsigned, 2> sides = {pair / 2, pair % 2};
      if (side_of(face, sides[0]).cell >= space.mesh().owned)
        continue;
      const std::array<const Modes *, 2> own = {&modes[face.inner.cell * m + i % m],
                                                &modes[face.outer.cell * m + i % m]};
      const double penalty = (sides[0] == sides[1] ? 1. : -1.) * couplings.penalties[i];
      const std::vector<SparseEntry> &across = products.factor(face, own, sides, 0);
      const std::vector<SparseEntry> &along_a = products.factor(face, own, sides, 1);
      for (const SparseEntry &b : products.factor(face, own, sides, 2))
        for (const SparseEntry &a : along_a)
          for (const SparseEntry &ends : across)
            entries.push_back({own[sides[0]]->first + ends.row + a.row + b.row,
                               own[sides[1]]->first + ends.column + a.column + b.column,
                               penalty * ends.value * a.value * b.value});
    }
}
} // namespace

LineInverse::LineInverse(std::shared_ptr<const Space> space_, const StrongCouplings &couplings)
  : space(std::move(space_))
{
  const unsigned m = space->components();
  const std::vector<Modes> modes = number_modes(*space, couplings);
  std::vector<SparseEntry> entries;
  for (unsigned i = 0; i < space->mesh().owned * m; ++i)
    if (modes[i].size() > 0)
    {
      const unsigned n = space->degree(i / m) + 1;
      Member &member = members.emplace_back();
      member.nodes = power(n, space->dimension());
      member.modes = modes[i].size();
      member.offset = space->offset(i / m) + i % m * member.nodes;
      for (int d = 0; d < space->dimension(); ++d)
        member.embeddings[d] = &embedding(modes[i].problems[d], n);
      add_cell(couplings.cells[i], modes[i], space->dimension(), entries);
    }
  rhs.resize(entries.size());
  add_faces(*space, couplings, modes, entries);
  for (std::vector<double> &buffer : work)
    buffer.resize(power(space->degree_range()[1] + 1, space->dimension()));

  // Lines have no fill, and so suit the quicker start of the serial factoriser.
  constexpr std::size_t few_modes = 20000;
  const bool is_small = space->ranks().count(rhs.size()) < few_modes;
  inverse = factorise(to_sparse(space->ranks(), static_cast<int>(rhs.size()), entries),
                      is_small || (space->dimension() == 2 && space->ranks().size() == 1)
                          ? Factoriser::serial
                          : Factoriser::frontal);
}

const MatrixPair &LineInverse::embedding(const LineProblem &problem, const unsigned nodes)
{
  const auto known = known_embeddings.find({problem, nodes});
  if (known != known_embeddings.end())
    return known->second;
  return known_embeddings
      .try_emplace({problem, nodes}, product(interpolation(problem[0], nodes).forward,
                                             line_modes(problem).vectors.forward))
      .first->second;
}

/// Each pass contracts the fastest index and makes the new one the slowest.
void LineInverse::transform(const Member &member, Matrix1D MatrixPair::*const direction,
                            std::size_t size)
{
  for (int d = 0; d < space->dimension(); ++d)
  {
    const Matrix1D &matrix = member.embeddings[d]->*direction;
    const std::size_t n = matrix.columns();
    const std::size_t lines = size / n;
    for (std::size_t i = 0; i < matrix.rows(); ++i)
      for (std::size_t line = 0; line < lines; ++line)
        work[1][i * lines + line] = std::inner_product(&work[0][line * n], &work[0][line * n] + n,
                                                       matrix.data<double>() + i * n, 0.);
    size = lines * matrix.rows();
    work[0].swap(work[1]);
  }
}

template <typename Number>
void LineInverse::add_correction(const BasicVector<Number> &residual, BasicVector<Number> &x)
{
  double *tested = rhs.data();
  for (const Member &member : members)
  {
    std::copy_n(&residual[member.offset], member.nodes, work[0].data());
    transform(member, &MatrixPair::transposed, member.nodes);
    tested = std::copy_n(work[0].data(), member.modes, tested);
  }
  inverse->apply(rhs, solution);
  const double *amplitudes = solution.data();
  for (const Member &member : members)
  {
    std::copy_n(std::exchange(amplitudes, amplitudes + member.modes), member.modes, work[0].data());
    transform(member, &MatrixPair::forward, member.modes);
    for (std::size_t i = 0; i < member.nodes; ++i)
      x[member.offset + i] += static_cast<Number>(work[0][i]);
  }
}

template void LineInverse::add_correction(const BasicVector<double> &, BasicVector<double> &);
template void LineInverse::add_correction(const BasicVector<float> &, BasicVector<float> &);
} // namespace residua
