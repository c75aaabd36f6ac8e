#pragma once

#include "formula/antiderivative.h"
#include "problem/forcing.h"

namespace residua
{
/// `Equation/Capacity`: C in C du/dt. What each component stores is H, the integral of its C over
/// it from an origin.
class Capacity
{
public:
  /// C is `base` plus the sum of such terms.
  struct Term
  {
    /// For each component; 0 for all but one.
    Formula factors;
    /// In the first variable of the state, which stands for that component.
    Formula of_state;
    unsigned component = 0;
    std::shared_ptr<Antiderivative> integral = {};
  };

  Capacity(Parameters equation, const Physics &physics, Regime regime);

  /// False where C is 1, or the run is steady.
  bool exists() const { return formula.size() > 0; }
  bool depends_on_state() const { return !terms.empty(); }

  /// Near the states of the run, so that C is defined on the way and H loses no digits.
  void set_origin(const std::vector<double> &components);

  /// C, in x and the components.
  Formula formula;
  Formula base;
  std::vector<Term> terms;
  std::vector<double> origin;

private:
  void add_terms(Parameters &equation, const std::vector<std::string> &names);
};
} // namespace residua
