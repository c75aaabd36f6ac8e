#include "solver/line_matrix.h"

#include "mesh/forest/ghost_exchange.h"

namespace residua
{
namespace
{
/// The integral of the penalty times [u] [v] over a face is a product of one factor for each of the
/// face's directions.
class JumpProducts
{
public:
  /// Those between the modes of a test and a trial side, with the offsets of the modes' numbers.
  const std::vector<SparseEntry> &factor(const Face &face,
                                         const std::array<const CellModes *, 2> &modes,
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
    return values_at(problem[0], points) * line_modes(problem).vectors.forward;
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

void add_cell(const StrongCouplings::CellTerms &cell, const CellModes &modes, const int dimension,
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
} // namespace

std::vector<CellModes> number_modes(const Space &space, const StrongCouplings &couplings)
{
  const LocalMesh &mesh = space.mesh();
  const unsigned m = space.components();
  std::vector<CellModes> modes(mesh.cells.size() * m);
  const unsigned owned = mesh.owned * m;
  int count = 0;
  for (unsigned i = 0; i < owned; ++i)
  {
    const StrongCouplings::CellTerms &cell = couplings.cells[i];
    for (int d = 0; cell.is_member && d < space.dimension(); ++d)
      modes[i].problems[d] = line_problem(
          has_direction(cell.linear, d) ? couplings.modes_across : space.degree(i / m) + 1,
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

void visit_jump_terms(const Space &space, const StrongCouplings &couplings,
                      const std::vector<CellModes> &modes,
                      const std::function<void(const JumpTerm &)> &visit)
{
  const unsigned m = space.components();
  JumpProducts products;
  for (std::size_t i = 0; i < couplings.penalties.size(); ++i)
    for (unsigned pair = 0; couplings.penalties[i] > 0. && pair < 4; ++pair)
    {
      const Face &face = space.mesh().faces[i / m];
      const std::array<unsigned, 2> sides = {pair / 2, pair % 2};
      const std::array<std::size_t, 2> members = {face.inner.cell * m + i % m,
                                                  face.outer.cell * m + i % m};
      const std::array<const CellModes *, 2> own = {&modes[members[0]], &modes[members[1]]};
      const double penalty = (sides[0] == sides[1] ? 1. : -1.) * couplings.penalties[i];
      const std::vector<SparseEntry> &across = products.factor(face, own, sides, 0);
      const std::vector<SparseEntry> &along_a = products.factor(face, own, sides, 1);
      for (const SparseEntry &b : products.factor(face, own, sides, 2))
        for (const SparseEntry &a : along_a)
          for (const SparseEntry &ends : across)
            visit({members,
                   members[sides[0]],
                   members[sides[1]],
                   {ends.row + a.row + b.row, ends.column + a.column + b.column,
                    penalty * ends.value * a.value * b.value}});
    }
}

std::vector<SparseEntry> line_matrix(const Space &space, const StrongCouplings &couplings,
                                     const std::vector<CellModes> &modes)
{
  std::vector<SparseEntry> entries;
  for (unsigned i = 0; i < space.mesh().owned * space.components(); ++i)
    if (modes[i].size() > 0)
      add_cell(couplings.cells[i], modes[i], space.dimension(), entries);
  visit_jump_terms(space, couplings, modes,
                   [&](const JumpTerm &term)
                   {
                     if (term.test < std::size_t{space.mesh().owned} * space.components())
                       entries.push_back({modes[term.test].first + term.entry.row,
                                          modes[term.trial].first + term.entry.column,
                                          term.entry.value});
                   });
  return entries;
}
} // namespace residua
