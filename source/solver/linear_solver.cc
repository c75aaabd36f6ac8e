#include "solver/linear_solver.h"

#include "solver/sparse_matrix.h"

namespace residua
{
namespace
{
class Direct : public LinearSolver
{
public:
  explicit Direct(Jacobian<double> &jacobian)
  {
    SparseMatrix matrix = to_sparse(BlockMatrix(jacobian));
    if (jacobian.is_floating)
      pin_constant(*matrix);
    inverse = factorise(std::move(matrix));
  }

  unsigned solve(const Vector &rhs, Vector &x, double /*reduction*/) override
  {
    inverse->apply(rhs, x);
    return 1;
  }

private:
  std::unique_ptr<SparseInverse> inverse;
};
} // namespace

LinearSolverChoice::LinearSolverChoice(Parameters &section)
{
  section.choice("Linear", {"auto", "direct"}, "The linear solver.");
}

std::unique_ptr<LinearSolver> LinearSolverChoice::make(const Operator & /*form*/,
                                                       const Vector & /*u*/, double /*time*/,
                                                       Jacobian<double> &jacobian) const
{
  return std::make_unique<Direct>(jacobian);
}
} // namespace residua
