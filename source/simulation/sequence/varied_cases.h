#pragma once

#include "simulation/case.h"
#include "simulation/definitions.h"
#include "simulation/request.h"

#include <deque>

namespace residua
{
/// The case of each value of `Study/Vary`.
class VariedCases
{
public:
  /// `text` is that of the request's file. Throws InputError for the first faulty value.
  VariedCases(const Request &request, const std::string &text);

  std::size_t size() const { return cases.size(); }
  Case &operator[](const std::size_t index) { return cases[index]; }

  /// That of the first value, with `Vary` and `Values` still set.
  const Case &whole() const { return *with_study; }

  const Variation &variation() const { return varied; }

  /// As in "Equation/Source = 2".
  std::string label(std::size_t index) const;

  /// Empty unless the value is a constant.
  std::optional<double> number(std::size_t index) const;

  /// Throws a fault of one value's case as one of `Values`.
  [[noreturn]] void blame(std::size_t index, const InputError &error) const;

private:
  void refuse_what_cannot_vary() const;

  /// The value as `--set` would give it.
  std::string assignment(std::size_t index) const;

  ParameterFile file;
  Parameters study;
  Variation varied;
  DefinitionList definitions;
  std::deque<Case> cases;
  std::optional<Case> with_study;
};
} // namespace residua
