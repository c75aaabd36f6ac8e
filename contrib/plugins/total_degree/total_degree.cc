#include <residua/method.h>
#include <residua/quadrature.h>

#include <map>

using namespace residua;

/// The products of Legendre polynomials whose degrees add up to at most p, at a box's Gauss points.
struct Modes
{
  static const Modes &of(const int dimension, const unsigned degree)
  {
    static std::map<std::pair<int, unsigned>, Modes> known;
    if (const auto found = known.find({dimension, degree}); found != known.end())
      return found->second;
    const unsigned n = degree + 1;
    const unsigned nodes = power(n, dimension);
    const LineRule rule = gauss_rule(n);
    std::vector<double> values;
    std::vector<double> weighted;
    for (unsigned mode = 0; mode < nodes; ++mode)
      for (unsigned node = 0; mode % n + mode / n % n + mode / n / n < n && node < nodes; ++node)
      {
        double value = 1.;
        double weight = 1.;
        for (unsigned stride = 1; stride < nodes; stride *= n)
        {
          value *= legendre(mode / stride % n, rule.points[node / stride % n]);
          weight *= rule.weights[node / stride % n];
        }
        values.push_back(value);
        weighted.push_back(weight * value);
      }
    const auto count = static_cast<unsigned>(values.size() / nodes);
    const Modes modes = {MatrixPair(Matrix1D(count, nodes, values).transposed()),
                         MatrixPair(Matrix1D(count, nodes, weighted))};
    return known.emplace(std::pair(dimension, degree), modes).first->second;
  }

  MatrixPair values;
  MatrixPair coefficients;
};

class TotalDegreeSpace : public ModalSubspace, private BlockPreconditioners
{
public:
  using ModalSubspace::ModalSubspace;

  void conform(const Operator &form, const double time, Vector &u) const override
  {
    MassSolver(form).project(time, u);
  }

  const Preconditioners &preconditioners() const override { return *this; }

private:
  const MatrixPair &to_values(const int degree) const override
  {
    return Modes::of(space().dimension(), degree).values;
  }

  const MatrixPair &to_coefficients(const int degree) const override
  {
    return Modes::of(space().dimension(), degree).coefficients;
  }

  BlockMatrix on_unknowns(BlockMatrix blocks) const override { return on_modes(blocks); }
};

class TotalDegreeElements : public Elements
{
public:
  Operator form(const Problem &problem, const std::shared_ptr<const Space> &space) const override
  {
    // Intervals and simplices have no other polynomials.
    if (space->dimension() == 1 || space->has_simplices())
      return DiscontinuousElements().form(problem, space);
    const std::shared_ptr<const Geometry> geometry = make_geometry(problem, space);
    return {problem, geometry, std::make_shared<TotalDegreeSpace>(geometry)};
  }

  bool has_jumps() const override { return true; }
};

class TotalDegreeMethod : public Method
{
public:
  std::shared_ptr<const Elements> elements() const override
  {
    return std::make_shared<TotalDegreeElements>();
  }

  std::string describe(const Space &space) const override
  {
    return describe_cells(space) + " in total";
  }
};

/// The symmetric interior penalty method with P_p in place of Q_p: in 3D, as few as a sixth of the
/// unknowns for the same order.
class TotalDegree : public Discretization, public MethodPlugin
{
public:
  explicit TotalDegree(Parameters & /*parameters*/) {}

  double theta() const override { return 1.; }

  double penalty(const FaceSize &face) const override
  {
    return 2. * (face.degree + 1) * (face.degree + 1) / face.height;
  }

  std::unique_ptr<Method> implement(const TrialSpace & /*space*/,
                                    const TimeMethod & /*time*/) const override
  {
    return std::make_unique<TotalDegreeMethod>();
  }
};

RESIDUA_PLUGIN(TotalDegree, "total-degree", "SIPG with the polynomials of total degree p on boxes.")
