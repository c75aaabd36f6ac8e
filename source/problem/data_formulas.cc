#include "problem/data_formulas.h"

#include "formula/enclosure.h"
#include "formula/jumps.h"
#include "parameters/parameter_file.h"
#include "problem/boundary_condition.h"

#include <boost/algorithm/string/predicate.hpp>

namespace residua
{
namespace
{
/// Only those in which something can hide.
Formula join_features(const std::vector<Formula> &formulas)
{
  std::vector<Formula> kept;
  for (const Formula &formula : formulas)
    for (unsigned c = 0; c < formula.size(); ++c)
      if (formula::Encloser(formula[c]).may_hide())
        kept.push_back(formula[c]);
  return Formula::join(kept);
}
} // namespace

Formula with_state(const Formula &formula, const unsigned kept)
{
  if (!formula.depends_on(Variable::state))
    return formula;
  std::vector<Formula> state;
  for (unsigned row = 0; row < formula.state_rows(); ++row)
    state.push_back(row < kept ? Formula::variable(state_variable(row))
                               : Formula::constant(M_SQRT1_2 + M_1_PI * row));
  return formula.of(Formula::join(state));
}

DataFormulas::DataFormulas(const Parameters &equation, const Physics &physics,
                           const Forcing &forcing, const std::vector<PointSource> &point_sources,
                           const std::vector<Contact> &contacts)
{
  const std::vector<std::string> components = physics.components();
  const auto m = static_cast<unsigned>(components.size());
  const int dim = equation.dimension();
  std::vector<Formula> own;
  std::vector<Formula> logarithms;
  for (const FormulaTrial &trial : ParameterFile::trials(equation))
    if (!trial.formula.depends_on_normal() &&
        trial.demand != FormulaTrial::Demand::no_normal_jump && trial.key != "Equation/Source" &&
        trial.key != "Equation/Exact solution")
    {
      switches = Formula::join({switches, plane_switches(trial.formula)});
      const std::vector<std::string> &names = trial.state_names;
      const bool has_components =
          names.size() >= m && std::equal(components.begin(), components.end(), names.begin());
      // A thin barrier may be tiny beside the diffusivity elsewhere, but not so its logarithm.
      if (trial.demand == FormulaTrial::Demand::finite)
        own.push_back(with_state(trial.formula, has_components ? m : 0));
      else if (const Formula features = join_features({trial.formula});
               !features.depends_on(Variable::state))
        for (unsigned c = 0; c < features.size(); ++c)
          logarithms.push_back(Formula::parse("log(k + 1e-30)", {"k"}).of(features[c]));
    }
  own.push_back(with_state(forcing.reaction_formula(), m));
  const Formula plain = join_features(own);
  coefficients = Formula::join({plain, Formula::join(logarithms)});

  std::vector<Formula> parts = {forcing.origin()};
  for (int d = 0; forcing.is_manufactured() && d < dim; ++d)
    parts.push_back(parts[0].derivative(coordinate(d)).derivative(coordinate(d)));
  if (forcing.is_manufactured())
    parts.push_back(with_state(plain, 0));
  source = join_features(parts);
  in_time = Formula::join({parts[0], plain});
  for (const Contact &contact : contacts)
    in_time = Formula::join({in_time, with_state(contact.formula, 0)});
  for (const auto &[position, strength] : point_sources)
  {
    in_time = Formula::join({in_time, position, strength});
    // In 1D, the solution has only a kink there.
    if (dim == 1 && position.is_constant())
      switches = Formula::join({switches, Formula::parse("x < a", {"a"}).of(position)});
  }
}

void DataFormulas::attach(const std::vector<const BoundarySection *> &sections)
{
  boundaries.clear();
  for (const BoundarySection *section : sections)
  {
    OnBoundary &own = boundaries.emplace_back();
    std::vector<Formula> parts;
    for (const FormulaTrial &trial : ParameterFile::trials(section->keys))
      if (!boost::ends_with(trial.key, "/Where"))
        parts.push_back(with_state(trial.formula, 0));
    if (parts.empty())
      parts = {section->condition->ambient_state()};
    own.in_time = Formula::join(parts);
    if (const auto *common = dynamic_cast<const BoundaryCondition *>(section->condition.get()))
    {
      const Formula of_state = with_state(common->terms_with_state(), 0);
      own.is_load = !join_features({of_state}).depends_on_place();
      parts = {with_state(common->data(), 0), of_state};
      own.in_time = Formula::join({with_state(common->data_without_gradient(), 0), of_state});
    }
    own.all = join_features(parts);
  }
}
} // namespace residua
