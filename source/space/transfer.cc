#include "space/transfer.h"

#include "space/lanes.h"
#include "space/tensor_product.h"

namespace residua
{
namespace
{
/// Applies matrix(n_from, n_to) to each cell, in the batches of `finer`.
template <typename Number, typename MatrixFor>
void change_degrees(const Space &finer, const Space &source, const BasicVector<Number> &from,
                    const Space &target, BasicVector<Number> &to, const Write write,
                    const MatrixFor &matrix)
{
  std::vector<BasicPack<Number>> in;
  std::vector<BasicPack<Number>> out;
  std::vector<BasicPack<Number>> scratch;
  to.resize(target.size());
  for (const CellBatch &batch : finer.batches<Number>().cells)
  {
    const int p_from = source.degree(batch.index[0]);
    const int p_to = target.degree(batch.index[0]);
    CellLanes<Number>::load(source, batch, from, room(in, source.block_size(p_from)));
    TensorProduct<Number>::apply_all(matrix(p_from + 1, p_to + 1), source.dimension(),
                                     source.components(), in.data(),
                                     room(out, target.block_size(p_to)), scratch);
    if (write == Write::add)
      CellLanes<Number>::add(target, batch, out.data(), to);
    else
      CellLanes<Number>::store(target, batch, out.data(), to);
  }
}

const Matrix1D &evaluation(const unsigned from, const unsigned to)
{
  return interpolation(from, to).forward;
}

const Matrix1D &testing(const unsigned high, const unsigned low)
{
  return interpolation(low, high).transposed;
}
} // namespace

template <typename Number>
void DegreeTransfer<Number>::add_embedded(const Space &low, const BasicVector<Number> &from,
                                          const Space &high, BasicVector<Number> &to)
{
  change_degrees(high, low, from, high, to, Write::add, evaluation);
}

template <typename Number>
void DegreeTransfer<Number>::restrict(const Space &high, const BasicVector<Number> &from,
                                      const Space &low, BasicVector<Number> &to)
{
  change_degrees(high, high, from, low, to, Write::set, testing);
}

template <typename Number>
void DegreeTransfer<Number>::interpolate(const Space &high, const BasicVector<Number> &from,
                                         const Space &low, BasicVector<Number> &to)
{
  change_degrees(high, high, from, low, to, Write::set, evaluation);
}

std::vector<double> values_on_refined_cell(const Space &space, const Vector &u,
                                           const unsigned origin, const Cell &cell,
                                           const int degree)
{
  const double *values = &u[space.offset(origin)];
  const bool is_child = cell.level > space.mesh().cells[origin].level;
  if (!is_child && degree == space.degree(origin))
    return {values, values + space.block_size(degree)};

  std::array<const Matrix1D *, 3> matrices = {};
  for (int d = 0; d < space.dimension(); ++d)
  {
    const Part half = cell.position[d] % 2 == 0 ? Part::lower_half : Part::upper_half;
    matrices[d] =
        &interpolation(space.degree(origin) + 1, degree + 1, is_child ? half : Part::whole).forward;
  }
  return apply_to_cell(matrices, space.dimension(), space.components(), values);
}

template struct DegreeTransfer<double>;
template struct DegreeTransfer<float>;
} // namespace residua
