#include "indicator/line_errors.h"

#include "indicator/line_loads.h"
#include "mesh/forest/ghost_exchange.h"
#include "solver/sparse_cholesky.h"

namespace residua
{
namespace
{
/// Solves for the errors, and shares out their products.
class LineErrors
{
public:
  LineErrors(const Operator &enriched_, const ThinLines &lines_)
    : enriched(enriched_)
    , space(enriched.space())
    , lines(lines_)
    , m(space.components())
    , owned(std::size_t{space.mesh().owned} * m)
    , modes(number_modes(space, lines.couplings))
    , starts(1, 0)
  {
    for (const CellModes &own : modes)
      starts.push_back(starts.back() + own.size());
    std::vector<SparseEntry> entries = line_matrix(space, lines.couplings, modes);
    for (const auto &[member, wall] : lines.walls)
      for (const double penalty : wall.penalties)
        for (int i = 0; penalty > 0. && i < static_cast<int>(modes[member].size()); ++i)
          entries.push_back({modes[member].first + i, modes[member].first + i, wall.conductance});
    inverse = sparse_cholesky(space.ranks(), static_cast<int>(starts[owned]), std::move(entries));
  }

  void take(const int enrichment, Vector &residual)
  {
    std::vector<LineLoad> &own = loads.emplace_back(owned);
    Vector rhs(starts[owned]);
    for (std::size_t i = 0; i < owned; ++i)
      if (modes[i].size() > 0)
      {
        const std::size_t nodes = space.block_size(space.degree(i / m)) / m;
        own[i] = take_line_load(enriched, enrichment, lines, i, modes[i],
                                &residual[space.offset(i / m) + i % m * nodes]);
        std::copy(own[i].load.begin(), own[i].load.end(), &rhs[starts[i]]);
        for (const auto &[conductance, values] : own[i].ends)
          add_multiple(&rhs[starts[i]], conductance, values.data(), values.size());
      }
    Vector &error = errors.emplace_back();
    inverse->apply(rhs, error);
    error.resize(starts.back());
    exchange(
        space.mesh(), [&](const std::size_t cell) { return starts[cell * m]; }, error.data(),
        error.data() + starts[owned]);
  }

  LineProducts products() const
  {
    const std::size_t count = errors.size();
    LineProducts result = {std::vector<double>(space.mesh().owned * count * count),
                           std::vector<DirectionalParts>(space.mesh().owned)};
    const auto add = [&](const std::size_t member, const auto &product)
    {
      const double scale = std::pow(enriched.problem().reference[member % m], -2);
      for (std::size_t i = 0; member < owned && i < count * count; ++i)
        result.products[member / m * count * count + i] += scale * product(i / count, i % count);
    };
    for (std::size_t member = 0; member < owned; ++member)
      if (modes[member].size() > 0)
      {
        add(member,
            [&](const std::size_t a, const std::size_t b) { return product_within(member, a, b); });
        for (int d = 0; d < space.dimension(); ++d)
          result.directions[member / m][d] += product_along(member, d, 0, 0) /
                                              std::pow(enriched.problem().reference[member % m], 2);
      }
    visit_jump_terms(space, lines.couplings, modes,
                     [&](const JumpTerm &term)
                     {
                       for (const std::size_t member : term.sides)
                         add(member,
                             [&](const std::size_t a, const std::size_t b)
                             {
                               return 0.5 * term.entry.value *
                                      errors[a][starts[term.test] + term.entry.row] *
                                      errors[b][starts[term.trial] + term.entry.column];
                             });
                     });
    return result;
  }

private:
  /// That of the derivatives of two errors in one direction.
  double product_along(const std::size_t member, const int direction, const std::size_t a,
                       const std::size_t b) const
  {
    const CellModes &own = modes[member];
    const std::vector<double> &values = line_modes(own.problems[direction]).values;
    double sum = 0.;
    for (unsigned i = 0; own.count(direction) > 1 && i < own.size(); ++i)
      sum += values[i / own.stride(direction) % own.count(direction)] *
             errors[a][starts[member] + i] * errors[b][starts[member] + i];
    return lines.couplings.cells[member].stiffness[direction] * sum;
  }

  /// All but the terms of the faces between cells.
  double product_within(const std::size_t member, const std::size_t a, const std::size_t b) const
  {
    const double *const first = &errors[a][starts[member]];
    const double *const second = &errors[b][starts[member]];
    double sum =
        lines.couplings.cells[member].mass * local_dot(first, second, modes[member].size());
    for (int d = 0; d < space.dimension(); ++d)
      sum += product_along(member, d, a, b);
    for (std::size_t end = 0; end < loads[a][member].ends.size(); ++end)
    {
      const auto &[conductance, values] = loads[a][member].ends[end];
      for (std::size_t i = 0; i < values.size(); ++i)
        sum += conductance * (first[i] - values[i]) *
               (second[i] - loads[b][member].ends[end].second[i]);
    }
    return sum;
  }

  const Operator &enriched;
  const Space &space;
  const ThinLines &lines;
  std::size_t m;
  /// Cells times components.
  std::size_t owned;
  std::vector<CellModes> modes;
  /// Of each one's modes in an error, which has the ghosts' too.
  std::vector<std::size_t> starts;
  std::unique_ptr<SparseInverse> inverse;
  /// For each residual.
  std::vector<std::vector<LineLoad>> loads;
  std::vector<Vector> errors;
};
} // namespace

LineProducts take_line_errors(const Operator &enriched, const int enrichment,
                              const ThinLines &lines, std::vector<Vector> &residuals)
{
  LineErrors errors(enriched, lines);
  for (Vector &residual : residuals)
    errors.take(enrichment, residual);
  return errors.products();
}
} // namespace residua
