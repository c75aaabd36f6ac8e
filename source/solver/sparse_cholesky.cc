#include "solver/sparse_cholesky.h"

#include "base/collectives.h"
#include "base/shared_failure.h"

// GCC takes the undefined registers of Eigen's AVX-512 code for mistakes, and it gains nothing
// here.
#define EIGEN_DONT_VECTORIZE
#include <Eigen/SparseCholesky>

namespace residua
{
namespace
{
using LocalMatrix = Eigen::SparseMatrix<double>;

/// L D L^T of this rank's block, with the shared rows last. The last part of the factors is then
/// that of this rank's share of the Schur complement.
class SparseCholesky : public SparseInverse
{
public:
  SparseCholesky(const Communicator &ranks, const int size, std::vector<SparseEntry> entries)
    : places(size)
  {
    const auto first = static_cast<int>(ranks.count_before(size));
    const auto own_end =
        std::partition(entries.begin(), entries.end(),
                       [&](const SparseEntry &entry)
                       { return entry.column >= first && entry.column < first + size; });
    std::vector<SparseEntry> foreign(own_end, entries.end());
    entries.erase(own_end, entries.end());
    for (SparseEntry &entry : entries)
      entry = {entry.row - first, entry.column - first, entry.value};
    std::vector<bool> is_shared(size);
    for (const SparseEntry &entry : foreign)
      is_shared[entry.row - first] = true;

    order_rows(entries, is_shared);
    if (ranks.any(!factorise_own(entries)))
      throw SharedFailure(
          "a line of thin cells has a singular matrix. Try a mesh with thicker cells.");
    if (ranks.any(!foreign.empty()))
      factorise_shared(ranks, first, std::move(foreign));
  }

  void apply(const Vector &rhs, Vector &x) override
  {
    work.resize(rhs.size());
    for (std::size_t row = 0; row < rhs.size(); ++row)
      work[places[row]] = rhs[row];
    for (int j = 0; j < inner; ++j)
      for (int k = lower.outerIndexPtr()[j]; k < lower.outerIndexPtr()[j + 1]; ++k)
        work[lower.innerIndexPtr()[k]] -= lower.valuePtr()[k] * work[j];
    if (schur)
    {
      schur->apply(Vector(work.begin() + inner, work.end()), x);
      std::copy(x.begin(), x.end(), work.begin() + inner);
    }
    for (int j = inner; j-- > 0;)
    {
      double sum = work[j] / pivots[j];
      for (int k = lower.outerIndexPtr()[j]; k < lower.outerIndexPtr()[j + 1]; ++k)
        sum -= lower.valuePtr()[k] * work[lower.innerIndexPtr()[k]];
      work[j] = sum;
    }
    x.resize(rhs.size());
    for (std::size_t row = 0; row < rhs.size(); ++row)
      x[row] = work[places[row]];
  }

private:
  /// Its upper triangle, in the order of the places.
  LocalMatrix matrix_of(const std::vector<SparseEntry> &entries) const
  {
    std::vector<Eigen::Triplet<double>> triplets;
    for (const auto &[row, column, value] : entries)
      if (places[row] <= places[column])
        triplets.emplace_back(places[row], places[column], value);
    const auto size = static_cast<Eigen::Index>(places.size());
    LocalMatrix matrix(size, size);
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    return matrix;
  }

  /// By approximate minimum degree.
  void order_rows(const std::vector<SparseEntry> &entries, const std::vector<bool> &is_shared)
  {
    std::iota(places.begin(), places.end(), 0);
    Eigen::PermutationMatrix<Eigen::Dynamic> rows;
    if (!places.empty())
      Eigen::AMDOrdering<int>()(matrix_of(entries).selfadjointView<Eigen::Upper>(), rows);
    inner = static_cast<int>(std::count(is_shared.begin(), is_shared.end(), false));
    std::array<int, 2> next = {0, inner};
    for (const int row : rows.indices())
      places[row] = next[is_shared[row] ? 1 : 0]++;
  }

  bool factorise_own(const std::vector<SparseEntry> &entries)
  {
    if (places.empty())
      return true;
    const Eigen::SimplicialLDLT<LocalMatrix, Eigen::Upper, Eigen::NaturalOrdering<int>> factors(
        matrix_of(entries));
    if (factors.info() != Eigen::Success)
      return false;
    lower = factors.matrixL().nestedExpression();
    // A pivot that is lost in round-off must not turn negative.
    pivots = factors.vectorD().cwiseAbs();
    return true;
  }

  /// Each entry between two ranks is sent to its column's owner, who knows the other number.
  void factorise_shared(const Communicator &ranks, const int first,
                        std::vector<SparseEntry> foreign)
  {
    const int shared = static_cast<int>(places.size()) - inner;
    const auto first_shared = static_cast<int>(ranks.count_before(shared));
    const auto number_of = [&](const int row)
    { return first_shared + places[row - first] - inner; };
    const std::vector<int> firsts = gather_all(ranks, std::vector{first});
    std::vector<int> owners;
    for (SparseEntry &entry : foreign)
    {
      owners.push_back(static_cast<int>(
          std::upper_bound(firsts.begin(), firsts.end(), entry.column) - firsts.begin() - 1));
      entry = {entry.column, number_of(entry.row), entry.value};
    }
    std::vector<SparseEntry> entries = deliver(ranks, foreign, owners);
    for (SparseEntry &entry : entries)
      entry.row = number_of(entry.row);

    LocalMatrix last(shared, shared);
    last.setIdentity();
    last += LocalMatrix(lower.bottomRightCorner(shared, shared));
    const LocalMatrix own = LocalMatrix(last * pivots.tail(shared).asDiagonal()) * last.transpose();
    for (int column = 0; column < shared; ++column)
      for (LocalMatrix::InnerIterator entry(own, column); entry; ++entry)
        entries.push_back({first_shared + entry.index(), first_shared + column, entry.value()});
    constexpr std::size_t worth_mumps = 5'000'000;
    schur = factorise(to_sparse(ranks, shared, entries), ranks.count(entries.size()) < worth_mumps
                                                             ? Factoriser::serial
                                                             : Factoriser::frontal);
  }

  /// Of each row in the order of elimination.
  std::vector<int> places;
  /// The rows that are not shared.
  int inner = 0;
  /// Without its diagonal of ones.
  LocalMatrix lower;
  Eigen::VectorXd pivots;
  /// Null if no rank shares a row.
  std::unique_ptr<SparseInverse> schur;
  Vector work;
};
} // namespace

std::unique_ptr<SparseInverse> sparse_cholesky(const Communicator &ranks, const int size,
                                               std::vector<SparseEntry> entries)
{
  return std::make_unique<SparseCholesky>(ranks, size, std::move(entries));
}
} // namespace residua
