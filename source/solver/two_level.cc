#include "solver/two_level.h"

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
  TwoLevelIlu(const Operator &form, std::shared_ptr<Jacobian<double>> jacobian_, BlockMatrix blocks,
              const bool is_diffusive, const MakeIlu &make_ilu)
    : jacobian(std::move(jacobian_))
  {
    SparseMatrix coarse = to_sparse(blocks.on_constants());
    if (jacobian->is_floating)
      pin_constant(*coarse);
    constexpr std::size_t few_cells = 20000;
    means =
        is_diffusive && form.space().ranks().count(form.space().mesh().owned) > few_cells
            ? algebraic_multigrid(std::move(coarse), static_cast<int>(form.space().components()),
                                  AlgebraicLevels::many)
            : factorise(std::move(coarse), Factoriser::frontal);
    ilu = make_ilu(std::move(blocks));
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
    ilu(residual, correction);
    combine(1., x, 1., correction);
  }

private:
  std::shared_ptr<Jacobian<double>> jacobian;
  std::unique_ptr<SparseInverse> means;
  LinearMap ilu;
  Vector sums;
  Vector residual;
  Vector correction;
};
} // namespace

LinearMap two_level_ilu(const Operator &form, const std::shared_ptr<Jacobian<double>> &jacobian,
                        const bool is_diffusive, const MakeIlu &make_ilu)
{
  return as_map(std::make_shared<TwoLevelIlu>(form, jacobian, BlockMatrix(*jacobian), is_diffusive,
                                              make_ilu));
}
} // namespace residua
