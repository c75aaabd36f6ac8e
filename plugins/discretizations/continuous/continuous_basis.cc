#include "continuous_basis.h"

#include "node_set.h"

namespace residua
{
/// One of the four.
struct ContinuousBasis::NodeSetMatrix
{
  const MatrixPair NodeSet::*pair;
  Matrix1D MatrixPair::*direction;

  void apply(const NodeSet &set, const unsigned count, const Pack *in, Pack *out,
             std::vector<Pack> &scratch) const
  {
    if (set.shape.is_simplex)
      apply_dense(set.*pair.*direction, count, in, out);
    else
      TensorProduct<double>::apply_all(set.*pair.*direction, set.shape.dimension, count, in, out,
                                       scratch);
  }
};

namespace
{
/// Calls visit(an entry of the batch's [component][node], that of a nodal vector, the weight).
template <typename Visit>
void for_each_term(const SharedNodes &nodes, const NodeTable &table, const CellBatch &batch,
                   const std::size_t count, const std::size_t m, const Visit &visit)
{
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
  {
    const std::size_t *start = &table.starts[nodes.first_rows[batch.index[lane]]];
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t k = start[i]; k < start[i + 1]; ++k)
        for (std::size_t c = 0; c < m; ++c)
          visit((c * count + i) * Pack::width + lane, table.terms[k].node * m + c,
                table.terms[k].weight);
  }
}
} // namespace

ContinuousBasis::ContinuousBasis(std::shared_ptr<const Space> space_,
                                 const std::vector<bool> &fixes)
  : nodes(*space_, fixes)
  , functions(std::move(space_))
  , m(functions->components())
{
}

void ContinuousBasis::spread(const NodeTable &table, const NodeSetMatrix &matrix,
                             const Vector &values, Vector &entries) const
{
  std::array<std::vector<Pack>, 3> packs;
  entries.resize(space().size());
  for (const CellBatch &batch : space().batches<double>().cells)
  {
    const NodeSet &set = node_set(*space().mesh().coarse, batch.degree);
    packs[0].assign(m * set.nodes.size(), 0.);
    double *own = numbers(packs[0].data());
    for_each_term(nodes, table, batch, set.nodes.size(), m,
                  [&](const std::size_t i, const std::size_t shared, const double weight)
                  { own[i] += weight * values[shared]; });
    matrix.apply(set, m, packs[0].data(), room(packs[1], space().block_size(batch.degree)),
                 packs[2]);
    CellLanes<double>::store(space(), batch, packs[1].data(), entries);
  }
}

void ContinuousBasis::gather(const NodeTable &table, const NodeSetMatrix &matrix,
                             const Vector &entries, Vector &sums) const
{
  std::array<std::vector<Pack>, 3> packs;
  for (const CellBatch &batch : space().batches<double>().cells)
  {
    const NodeSet &set = node_set(*space().mesh().coarse, batch.degree);
    CellLanes<double>::load(space(), batch, entries,
                            room(packs[0], space().block_size(batch.degree)));
    matrix.apply(set, m, packs[0].data(), room(packs[1], m * set.nodes.size()), packs[2]);
    const double *own = numbers(packs[1].data());
    for_each_term(nodes, table, batch, set.nodes.size(), m,
                  [&](const std::size_t i, const std::size_t shared, const double weight)
                  { sums[shared] += weight * own[i]; });
  }
}

void ContinuousBasis::expand(Vector values, Vector &u) const
{
  fetch(values);
  spread(nodes.values, {&NodeSet::to_gauss, &MatrixPair::forward}, values, u);
}

Vector ContinuousBasis::free_values(const Vector &u) const
{
  Vector values(free_size());
  gather(nodes.sources, {&NodeSet::from_gauss, &MatrixPair::forward}, u, values);
  return values;
}

Vector ContinuousBasis::test(const Vector &entries) const
{
  Vector sums(std::size_t{nodes.size()} * m);
  gather(nodes.values, {&NodeSet::to_gauss, &MatrixPair::transposed}, entries, sums);
  add_up(sums);
  return sums;
}

void ContinuousBasis::represent(const Vector &tested, Vector &entries) const
{
  spread(nodes.sources, {&NodeSet::from_gauss, &MatrixPair::transposed}, tested, entries);
}

void ContinuousBasis::fetch(Vector &values) const
{
  values.resize(owned_size());
  std::vector<double> lent;
  lent.reserve(nodes.lent.size() * m);
  for (const std::size_t node : nodes.lent)
    lent.insert(lent.end(), &values[node * m], &values[node * m] + m);
  const std::vector<double> borrowed = nodes.route->reply(lent.data(), m);
  values.insert(values.end(), borrowed.begin(), borrowed.end());
}

void ContinuousBasis::add_up(Vector &sums) const
{
  const std::vector<double> parts = nodes.route->send(sums.data() + owned_size(), m);
  sums.resize(owned_size());
  for (std::size_t i = 0; i < parts.size(); ++i)
    sums[std::size_t{nodes.lent[i / m]} * m + i % m] += parts[i];
}
} // namespace residua
