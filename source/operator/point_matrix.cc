#include "operator/point_matrix.h"

#include "space/tensor_product.h"

#include <algorithm>
#include <map>

namespace residua
{
namespace
{
/// One row's share of `count` entries.
template <unsigned count, bool is_constant, Write write, typename Number>
void apply_entries(const PointMatrix<Number> &matrix,
                   const typename PointMatrix<Number>::Entry *entries, const BasicPack<Number> *in,
                   BasicPack<Number> *out)
{
  using P = BasicPack<Number>;
  const std::size_t size = matrix.rule->size;
  const Number *weights = matrix.rule->template weights_as<Number>();
  std::array<const P *, count> columns = {};
  std::array<const P *, count> factors = {};
  std::array<P, count> constants = {};
#pragma GCC unroll 4
  for (unsigned k = 0; k < count; ++k)
  {
    columns[k] = in + entries[k].column * size;
    factors[k] = &matrix.coefficients[entries[k].coefficient * (is_constant ? 1 : size)];
    constants[k] = *factors[k];
  }
  for (std::size_t q = 0; q < size; ++q)
  {
    P sum = (is_constant ? constants[0] : factors[0][q]) * columns[0][q];
#pragma GCC unroll 4
    for (unsigned k = 1; k < count; ++k)
      sum += (is_constant ? constants[k] : factors[k][q]) * columns[k][q];
    if constexpr (is_constant)
      sum *= weights[q];
    out[q] = write == Write::add ? out[q] + sum : sum;
  }
}

template <bool is_constant, Write write, typename Number>
void apply_some(const PointMatrix<Number> &matrix,
                const typename PointMatrix<Number>::Entry *entries, const std::ptrdiff_t count,
                const BasicPack<Number> *in, BasicPack<Number> *out)
{
  if (count == 1)
    apply_entries<1, is_constant, write>(matrix, entries, in, out);
  else if (count == 2)
    apply_entries<2, is_constant, write>(matrix, entries, in, out);
  else if (count == 3)
    apply_entries<3, is_constant, write>(matrix, entries, in, out);
  else
    apply_entries<4, is_constant, write>(matrix, entries, in, out);
}

template <bool is_constant, typename Number>
void apply_rows(const PointMatrix<Number> &matrix, const BasicPack<Number> *in,
                BasicPack<Number> *out)
{
  const auto *const begin = matrix.entries.data();
  const auto *const end = begin + matrix.entries.size();
  for (const auto *first = begin; first != end;)
  {
    const auto *last = first + 1;
    while (last != end && last->row == first->row && last - first < 4)
      ++last;
    BasicPack<Number> *row = out + first->row * matrix.rule->size;
    if (first != begin && first[-1].row == first->row)
      apply_some<is_constant, Write::add>(matrix, first, last - first, in, row);
    else
      apply_some<is_constant, Write::set>(matrix, first, last - first, in, row);
    first = last;
  }
}
} // namespace

template <typename Number>
void PointMatrix<Number>::apply(const P *in, P *out) const
{
  if (is_constant)
    apply_rows<true>(*this, in, out);
  else
    apply_rows<false>(*this, in, out);
  for (const unsigned row : zero_rows)
    std::fill_n(out + row * rule->size, rule->size, P(0));
}

template <typename Number>
bool PointMatrix<Number>::is_diagonal() const
{
  return is_constant && std::all_of(entries.begin(), entries.end(),
                                    [](const Entry &entry) { return entry.row == entry.column; });
}

template <typename Number>
BasicPack<Number> PointMatrix<Number>::integral(const unsigned row, const unsigned column) const
{
  P sum = 0;
  for (const Entry &entry : entries)
    if (entry.row == row && entry.column == column)
    {
      if (is_constant)
        return coefficients[entry.coefficient];
      for (unsigned q = 0; q < rule->size; ++q)
        sum += at(entry, q);
    }
  return sum;
}

template <typename Number>
void PointMatrix<Number>::finish(const unsigned sides, const unsigned fields,
                                 const unsigned components)
{
  std::sort(entries.begin(), entries.end(),
            [](const Entry &a, const Entry &b)
            { return std::pair(a.row, a.column) < std::pair(b.row, b.column); });
  const auto is_optional = [&](const unsigned index)
  {
    const unsigned field = index / components % fields;
    return sides == 0 ? field == 0 : field >= 2;
  };
  is_full = std::any_of(entries.begin(), entries.end(),
                        [&](const Entry &entry) {
                          return is_optional(entry.row) || (sides > 0 && is_optional(entry.column));
                        });

  zero_rows.clear();
  auto entry = entries.begin();
  for (unsigned row = 0; row < std::max(sides, 1U) * fields * components; ++row)
  {
    while (entry != entries.end() && entry->row < row)
      ++entry;
    if ((entry == entries.end() || entry->row != row) && (is_full || !is_optional(row)))
      zero_rows.push_back(static_cast<std::uint16_t>(row));
  }
}

PointMatrix<float> merge(const PointMatrix<double> &lower, const PointMatrix<double> &upper)
{
  using Entry = PointMatrix<double>::Entry;
  const std::array<const PointMatrix<double> *, 2> halves = {&lower, &upper};
  std::map<std::pair<std::uint16_t, std::uint16_t>, std::array<const Entry *, 2>> entries;
  for (const unsigned half : {0, 1})
    for (const Entry &entry : halves[half]->entries)
      entries[{entry.row, entry.column}][half] = &entry;

  PointMatrix<float> merged;
  merged.rule = lower.rule;
  merged.is_constant = lower.is_constant && upper.is_constant;
  const unsigned size = merged.is_constant ? 1 : merged.rule->size;
  const auto number = [](const Entry *entry)
  { return entry != nullptr ? entry->coefficient : ~0U; };
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> shared;
  for (const auto &[place, parts] : entries)
  {
    const auto [known, is_new] = shared.try_emplace({number(parts[0]), number(parts[1])},
                                                    static_cast<std::uint32_t>(shared.size()));
    merged.entries.push_back({place.first, place.second, known->second});
    for (unsigned q = 0; is_new && q < size; ++q)
    {
      float *lanes = numbers(&merged.coefficients.emplace_back(0.F));
      for (const unsigned half : {0, 1})
        if (parts[half] != nullptr)
        {
          const Pack value = merged.is_constant
                                 ? halves[half]->coefficients[parts[half]->coefficient]
                                 : halves[half]->at(*parts[half], q);
          std::copy_n(numbers(&value), Pack::width, lanes + half * Pack::width);
        }
    }
  }
  merged.coefficients.shrink_to_fit();
  return merged;
}

template struct PointMatrix<double>;
template struct PointMatrix<float>;
} // namespace residua
