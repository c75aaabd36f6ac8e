#include "elements/modal_subspace.h"

namespace residua
{
ModalSubspace::ModalSubspace(std::shared_ptr<const Geometry> geometry_)
  : Subspace(std::move(geometry_))
  , numbering(std::make_shared<const Space>(space().of_modes()))
{
}

template <typename MatrixOf>
Vector ModalSubspace::by_cells(const Vector &in, const MatrixOf &matrix_of) const
{
  const std::size_t m = space().components();
  Vector out(space().size());
  std::size_t read = 0;
  std::size_t written = 0;
  for (unsigned cell = 0; cell < space().mesh().owned; ++cell)
  {
    const Matrix1D &matrix = *matrix_of(space().degree(cell));
    apply_dense(matrix, m, &in[read], &out[written]);
    read += m * matrix.columns();
    written += m * matrix.rows();
  }
  out.resize(written);
  return out;
}

Vector ModalSubspace::function_of(const Vector &unknowns) const
{
  return by_cells(unknowns, [&](const int degree) { return &to_values(degree).forward; });
}

Vector ModalSubspace::of_function(const Vector &u) const
{
  return by_cells(u, [&](const int degree) { return &to_coefficients(degree).forward; });
}

Vector ModalSubspace::test(const Vector &entries) const
{
  return by_cells(entries, [&](const int degree) { return &to_values(degree).transposed; });
}

Vector ModalSubspace::represent(const Vector &tested) const
{
  return by_cells(tested, [&](const int degree) { return &to_coefficients(degree).transposed; });
}

BlockMatrix ModalSubspace::on_modes(const BlockMatrix &blocks) const
{
  return blocks.in_basis(numbering,
                         [&](const int degree) -> const Matrix1D &
                         { return to_values(degree).transposed; });
}
} // namespace residua
