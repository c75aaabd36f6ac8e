#include "solver/two_level.h"

#include "solver/block_ilu.h"
#include "solver/sparse_matrix.h"
#include "space/components.h"

#include <numeric>

namespace residua
{
namespace
{
class TwoLevelIlu
{
public:
  TwoLevelIlu(std::shared_ptr<Jacobian<double>> jacobian_, BlockMatrix blocks)
    : jacobian(std::move(jacobian_))
    , means(factorise(to_sparse(blocks.on_constants()), Factoriser::frontal))
    , ilu(std::move(blocks))
  {
  }

  void apply(const Vector &rhs, Vector &x)
  {
    const Space &space = *jacobian->space;
    sums.clear();
    for_each_component(space, rhs.data(),
                       [&](unsigned /*c*/, const double *first, const double *end)
                       { sums.push_back(std::accumulate(first, end, 0.)); });
    means->apply(sums, correction);
    x.resize(rhs.size());
    const double *mean = correction.data();
    for_each_component(space, x.data(),
                       [&](unsigned /*c*/, double *first, double *end)
                       { std::fill(first, end, *mean++); });

    jacobian->apply(x, residual);
    combine(-1., residual, 1., rhs);
    ilu.apply(residual, correction);
    combine(1., x, 1., correction);
  }

private:
  std::shared_ptr<Jacobian<double>> jacobian;
  std::unique_ptr<SparseInverse> means;
  BlockIlu ilu;
  Vector sums;
  Vector residual;
  Vector correction;
};
} // namespace

LinearMap two_level_ilu(const std::shared_ptr<Jacobian<double>> &jacobian)
{
  return as_map(std::make_shared<TwoLevelIlu>(jacobian, BlockMatrix(*jacobian)));
}
} // namespace residua
