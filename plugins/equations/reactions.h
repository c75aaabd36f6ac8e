#pragma once

#include "coefficients.h"
#include "names.h"

#include <algorithm>

/// One direction of a chemical reaction.
struct Reaction
{
  struct Change
  {
    unsigned species = 0;
    int molecules = 0;
  };

  /// A species stands here once for each of its molecules.
  std::vector<unsigned> reactants;
  std::vector<Change> changes;
  residua::Formula rate;
};

/// Reads `A + 2 B -> C : k; C <-> D : forward, backward`, and rejects each faulty reaction.
class ReactionReader
{
public:
  ReactionReader(residua::Parameters &parameters_, const std::vector<std::string> &species_)
    : parameters(parameters_)
    , species(species_)
  {
  }

  std::vector<Reaction> read()
  {
    std::string all = parameters.text(
        "Reactions", "",
        "Mass-action kinetics, as in 'A + 2 B -> C : k; C <-> D : forward, backward; 0 -> A : k'.");
    for (const auto &[typographic, plain] :
         {std::pair("\u2212", "-"), {"\u2013", "-"}, {"\u2192", "->"}})
      for (std::size_t at = 0; (at = all.find(typographic, at)) != std::string::npos;)
        all.replace(at, 3, plain);
    for (const std::string &text : pieces(all, ';'))
      try
      {
        if (!text.empty())
          add(text);
      }
      catch (const residua::InputError &error)
      {
        parameters.reject("Reactions", "in '" + text + "': " + error.what());
      }
    return reactions;
  }

private:
  /// Trimmed, and cut only outside parentheses.
  static std::vector<std::string> pieces(const std::string &text, const char separator)
  {
    std::vector<std::string> result(1);
    int depth = 0;
    for (const char c : text)
    {
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == separator && depth <= 0)
        result.emplace_back();
      else if (!result.back().empty() || (c != ' ' && c != '\t'))
        result.back() += c;
    }
    for (std::string &piece : result)
      piece.erase(piece.find_last_not_of(" \t") + 1);
    return result;
  }

  void add(const std::string &text)
  {
    const std::size_t colon = text.find(':');
    const std::size_t arrow = text.substr(0, colon).find("->");
    if (arrow == std::string::npos)
      throw residua::InputError("'->' is missing.");
    if (colon == std::string::npos)
      throw residua::InputError("the rate constant is missing; write it after ':'.");
    const bool reversible = arrow > 0 && text[arrow - 1] == '<';
    const std::vector<std::string> rates = pieces(text.substr(colon + 1), ',');
    if (rates.size() != (reversible ? 2 : 1))
      throw residua::InputError(reversible ? "'<->' needs two rate constants, separated by ','."
                                           : "'->' takes one rate constant, with '.' as the "
                                             "decimal mark.");
    const std::vector<unsigned> left = molecules(text.substr(0, reversible ? arrow - 1 : arrow));
    const std::vector<unsigned> right = molecules(text.substr(arrow + 2, colon - arrow - 2));
    add(left, right, rates[0]);
    if (reversible)
      add(right, left, rates[1]);
  }

  void add(const std::vector<unsigned> &reactants, const std::vector<unsigned> &products,
           const std::string &rate)
  {
    Reaction reaction = {reactants, {}, parameters.formula_in(rate)};
    if (constant_parts(reaction.rate)[0] < 0.)
      throw residua::InputError("a rate constant cannot be negative.");
    parameters.demand_not_negative("Reactions", "the rate constant " + rate, reaction.rate);
    for (unsigned s = 0; s < species.size(); ++s)
      if (const auto gain = std::count(products.begin(), products.end(), s) -
                            std::count(reactants.begin(), reactants.end(), s))
        reaction.changes.push_back({s, static_cast<int>(gain)});
    reactions.push_back(reaction);
  }

  std::vector<unsigned> molecules(const std::string &side) const
  {
    const std::vector<std::string> terms = pieces(side, '+');
    std::vector<unsigned> result;
    if (terms.size() == 1 && (terms[0].empty() || terms[0] == "0"))
      return result;
    for (const std::string &term : terms)
    {
      const std::size_t digits = std::min(term.find_first_not_of("0123456789"), term.size());
      const std::string name =
          term.substr(std::min(term.find_first_not_of(" \t*", digits), term.size()));
      if (digits > 2 || term[0] == '0' || !is_component_name(name))
        throw residua::InputError("expected a species, or a whole number from 1 to 99 and a "
                                  "species, but found '" +
                                  term + "'.");
      result.insert(result.end(), digits > 0 ? std::stoul(term.substr(0, digits)) : 1,
                    number_of(name));
    }
    return result;
  }

  unsigned number_of(const std::string &name) const
  {
    const auto found = std::find(species.begin(), species.end(), name);
    if (found != species.end())
      return static_cast<unsigned>(found - species.begin());
    std::string known;
    for (const std::string &other : species)
      known += (known.empty() ? "" : ", ") + other;
    throw residua::InputError("'" + name + "' is not among the Species: " + known + ".");
  }

  residua::Parameters &parameters;
  const std::vector<std::string> &species;
  std::vector<Reaction> reactions;
};
