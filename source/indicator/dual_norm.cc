#include "indicator/dual_norm.h"

#include "space/cholesky.h"
#include "space/lanes.h"
#include "space/simplex_basis.h"

#include <numeric>
#include <utility>

namespace residua
{
namespace
{
Pack lane_dot(const std::vector<Pack> &a, const std::vector<Pack> &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), Pack(0.));
}

/// The Gram matrices of one batch of cells. On a box, 1D eigenvectors diagonalise them; on other
/// cells, the nearest box preconditions conjugate gradients. Those of simplices are factorised.
class Gram : private Integrand<double>
{
public:
  Gram(const Operator &form_, const NormWeights &weights_, const ConstantMode mode)
    : form(form_)
    , weights(weights_)
    , dim(form.space().dimension())
    , m(form.space().components())
    , least_mass(mode == ConstantMode::stiffened ? 1. : 1e-18)
    , evaluator(form.space(), {true, form.integration().extra_points})
    , delta(m)
    , eps(m)
    , scales(m)
  {
  }

  /// x = G^-1 d
  void solve(const unsigned batch, const std::vector<Pack> &d, std::vector<Pack> &x)
  {
    if (cells != &form.space().batches<double>().cells[batch])
      select_batch(batch);
    if (form.space().has_simplices())
      return solve_on_modes(d, x);
    if (is_box)
      return apply_box_inverse(d, x);

    x.assign(d.size(), 0.);
    residual = d;
    apply_box_inverse(residual, z);
    Pack product = lane_dot(residual, z);
    Pack sum = 0.;
    direction = z;
    constexpr int most_iterations = 100;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      std::copy(direction.begin(), direction.end(), evaluator.begin(*cells));
      evaluator.integrate(batch, *this, z.data());
      const Pack step = ratio(product, lane_dot(direction, z));
      sum += step * product;
      for (std::size_t i = 0; i < d.size(); ++i)
      {
        x[i] += step * direction[i];
        residual[i] -= step * z[i];
      }
      apply_box_inverse(residual, z);
      const Pack next = lane_dot(residual, z);
      if (all_lanes(next <= 1e-6 * sum))
        break;
      const Pack keep = ratio(next, std::exchange(product, next));
      for (std::size_t i = 0; i < d.size(); ++i)
        direction[i] = z[i] + keep * direction[i];
    }
  }

private:
  static Pack ratio(const Pack a, const Pack b) { return select(b > 0., a / b, Pack(0.)); }

  void select_batch(const unsigned batch)
  {
    cells = &form.space().batches<double>().cells[batch];
    const MappingData &mapping = form.cell_mapping(batch);
    const Quadrature &rule = mapping.is_affine() ? quadrature(dim, 1) : form.cell_rule(batch);
    volume = 0.;
    stiffness.fill(0.);
    Pack skew = 0.;
    for (unsigned q = 0; q < rule.size; ++q)
    {
      const Pack weight = mapping.measure(q) * rule.weights[q];
      const auto metric = [&](const std::ptrdiff_t r, const std::ptrdiff_t s)
      {
        const Pack *row = mapping.inverse(q) + r * dim;
        return weight * std::inner_product(row, row + dim, mapping.inverse(q) + s * dim, Pack(0.));
      };
      volume += weight;
      for (int r = 0; r < dim; ++r)
      {
        stiffness[r] += metric(r, r);
        for (int s = 0; s < r; ++s)
          skew += metric(r, s) * metric(r, s) / (metric(r, r) * metric(s, s));
      }
    }
    is_box = mapping.is_affine() && all_lanes(skew < 1e-20);

    for (unsigned c = 0; c < m; ++c)
    {
      for (unsigned lane = 0; lane < Pack::width; ++lane)
      {
        const std::size_t i = cells->index[lane] * m + c;
        const NormWeights::Anisotropy anisotropy = weights.anisotropy(i);
        delta[c].set(lane, weights.delta[i] + anisotropy.hold);
        eps[c].set(lane, weights.eps[i]);
        for (unsigned r = 0; r < 3; ++r)
          scales[c][r].set(lane, anisotropy.shares[r]);
      }
      Pack softest = stiffness[0] * scales[c][0];
      for (int r = 1; r < dim; ++r)
        softest = min(softest, stiffness[r] * scales[c][r]);
      for (Pack &scale : scales[c])
        scale = sqrt(scale);
      delta[c] = max(delta[c], least_mass * eps[c] * softest / volume);
    }
    if (form.space().has_simplices())
      factorise_modes(batch);
  }

  void factorise_modes(const unsigned batch)
  {
    const SimplexBasis &functions = simplex_basis(dim, cells->degree + 1);
    const std::size_t nodes = functions.nodes();
    const std::size_t modes = functions.modes();
    // [column][component][row]
    Pack *entries = room(transformed, modes * m * modes);
    for (std::size_t j = 0; j < modes; ++j)
    {
      Pack *mode = evaluator.begin(*cells);
      for (unsigned c = 0; c < m; ++c)
        std::copy_n(functions.values.transposed.data<double>() + j * nodes, nodes,
                    mode + c * nodes);
      evaluator.integrate(batch, *this, room(z, m * nodes));
      apply_dense(functions.values.transposed, m, z.data(), entries + j * m * modes);
    }
    factors.clear();
    for (unsigned c = 0; c < m; ++c)
      factors.emplace_back(modes, [&](const std::size_t i, const std::size_t j)
                           { return entries[(j * m + c) * modes + i]; });
  }

  void solve_on_modes(const std::vector<Pack> &d, std::vector<Pack> &x)
  {
    const SimplexBasis &functions = simplex_basis(dim, cells->degree + 1);
    apply_dense(functions.values.transposed, m, d.data(), transformed.data());
    for (unsigned c = 0; c < m; ++c)
      factors[c].solve(&transformed[c * functions.modes()]);
    x.resize(d.size());
    apply_dense(functions.values.forward, m, transformed.data(), x.data());
  }

  void apply_box_inverse(const std::vector<Pack> &in, std::vector<Pack> &out)
  {
    const unsigned n = cells->degree + 1;
    const EigenBasis &modes = stiffness_modes(n);
    out.resize(in.size());
    Pack *mode = room(transformed, in.size());
    TensorProduct<double>::apply_all(modes.vectors.transposed, dim, m, in.data(), mode, scratch);
    for (unsigned c = 0; c < m; ++c)
    {
      const auto factor = [&](const int r)
      { return eps[c] * scales[c][r] * scales[c][r] * stiffness[r]; };
      const std::array<Pack, 3> factors_of_modes = {factor(0), factor(1), factor(2)};
      for (unsigned k = 0; k < (dim > 2 ? n : 1); ++k)
        for (unsigned j = 0; j < (dim > 1 ? n : 1); ++j)
        {
          const Pack others = delta[c] * volume + factors_of_modes[1] * modes.values[j] +
                              factors_of_modes[2] * modes.values[k];
          for (unsigned i = 0; i < n; ++i, ++mode)
            *mode = *mode / (others + factors_of_modes[0] * modes.values[i]);
        }
    }
    TensorProduct<double>::apply_all(modes.vectors.forward, dim, m, transformed.data(), out.data(),
                                     scratch);
  }

  bool tests_values(unsigned /*batch*/) const override { return true; }
  bool needs_tangents(unsigned /*batch*/) const override { return false; }
  void face(unsigned /*batch*/, const Pack * /*in*/, Pack * /*out*/) override {}

  void cell(const unsigned batch, const Pack *in, Pack *out) override
  {
    const MappingData &mapping = form.cell_mapping(batch);
    const Quadrature &rule = form.cell_rule(batch);
    const std::size_t field = std::size_t{m} * rule.size;
    const auto scale = [&](const Pack *from)
    {
      for (std::size_t row = m; row < (dim + 1) * m; ++row)
        for (std::size_t i = row * rule.size; i < (row + 1) * rule.size; ++i)
          out[i] = scales[row % m][row / m - 1] * from[i];
    };
    scale(in);
    mapping.gradient(rule, m, out + field, out + field);
    for (unsigned c = 0; c < m; ++c)
      for (unsigned q = 0, i = c * rule.size; q < rule.size; ++q, ++i)
      {
        out[i] = delta[c] * mapping.measure(q) * rule.weights[q] * in[i];
        for (int d = 1; d <= dim; ++d)
          out[d * field + i] *= eps[c];
      }
    mapping.weigh_flux(rule, m, out + field);
    scale(out);
  }

  const Operator &form;
  const NormWeights &weights;
  int dim;
  unsigned m;
  /// delta is at least this times eps / h^2.
  double least_mass;
  Evaluator<double> evaluator;

  const CellBatch *cells = nullptr;
  std::vector<Pack> delta;
  std::vector<Pack> eps;
  /// Of the derivatives in each reference direction.
  std::vector<std::array<Pack, 3>> scales;
  Pack volume = 0.;
  /// The integral of |grad xi_r|^2.
  std::array<Pack, 3> stiffness = {};
  bool is_box = false;
  /// Of a simplex, for each component.
  std::vector<Cholesky> factors;

  std::vector<Pack> z;
  std::vector<Pack> residual;
  std::vector<Pack> direction;
  std::vector<Pack> transformed;
  std::vector<Pack> scratch;
};

/// One batch's entries, in units of the reference values.
void load(const Operator &form, const unsigned batch, const Functional &functional,
          std::vector<Pack> &entries)
{
  const Space &space = form.space();
  const CellBatch &cells = space.batches<double>().cells[batch];
  entries.resize(space.block_size(cells.degree));
  CellLanes<double>::load(space, cells, *functional.entries, entries.data());
  const unsigned nodes = entries.size() / space.components();
  for (unsigned c = 0; c < space.components(); ++c)
  {
    Pack *component = &entries[c * nodes];
    const Pack mean =
        functional.mode == ConstantMode::dropped
            ? std::accumulate(component, component + nodes, Pack(0.)) / form.mass().total(batch)
            : 0.;
    const double scale = 1. / form.problem().reference[c];
    for (unsigned i = 0; i < nodes; ++i)
      component[i] = (component[i] - mean * form.mass().entry(batch, i)) * scale;
  }
}
} // namespace

std::vector<DirectionalParts>
dual_products(const Operator &form, const NormWeights &weights, std::vector<Functional> functionals,
              const std::function<void(const CellBatch &, const std::vector<Pack> &)> &visit,
              const int enrichment)
{
  const std::size_t count = functionals.size();
  std::vector<Vector> rests;
  LineProducts of_lines;
  if (enrichment > 0 && weights.thin_lines)
  {
    for (const Functional &functional : functionals)
      rests.push_back(*functional.entries);
    of_lines = take_line_errors(form, enrichment, *weights.thin_lines, rests);
    for (std::size_t i = 0; i < count; ++i)
      functionals[i].entries = &rests[i];
  }
  Gram gram(form, weights, functionals[0].mode);
  std::vector<std::vector<Pack>> entries(count);
  std::vector<Pack> solved;
  std::vector<Pack> products(count * count);
  std::vector<DirectionalParts> parts;
  if (enrichment > 0)
    parts = zero_parts(form.space().mesh());
  DirectionalSplitter splitter(form.space().dimension(), form.space().components());
  const std::vector<CellBatch> &batches = form.space().batches<double>().cells;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    for (std::size_t i = 0; i < count; ++i)
    {
      load(form, b, functionals[i], entries[i]);
      gram.solve(b, entries[i], solved);
      for (std::size_t j = 0; j <= i; ++j)
        products[i * count + j] = products[j * count + i] = lane_dot(entries[j], solved);
      if (i == 0 && !parts.empty())
      {
        splitter.split(batches[b].degree + 1, batches[b].degree - enrichment, entries[0].data(),
                       solved.data());
        splitter.store(batches[b], parts, abs(products[0]));
      }
    }
    for (unsigned lane = 0; !rests.empty() && lane < batches[b].lanes; ++lane)
    {
      const unsigned cell = batches[b].index[lane];
      const double *const own = &of_lines.products[cell * products.size()];
      for (std::size_t i = 0; i < products.size(); ++i)
        products[i].set(lane, products[i][lane] + own[i]);
      if (!parts.empty())
        add_parts(parts[cell], scaled_to(std::abs(own[0]), of_lines.directions[cell]));
    }
    if (!weights.fadings.empty())
    {
      Pack fading = 0.;
      for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
        fading.set(lane, weights.fadings[batches[b].index[lane]]);
      for (Pack &product : products)
        product *= fading;
    }
    visit(batches[b], products);
  }
  return parts;
}

std::vector<double> squared_dual_norms(const Operator &form, const NormWeights &weights,
                                       const Vector &d, const ConstantMode mode)
{
  std::vector<double> squares(form.space().mesh().owned);
  dual_products(form, weights, {{&d, mode}},
                [&](const CellBatch &batch, const std::vector<Pack> &square)
                {
                  for (unsigned lane = 0; lane < batch.lanes; ++lane)
                    squares[batch.index[lane]] = std::abs(square[0][lane]);
                });
  return squares;
}
} // namespace residua
