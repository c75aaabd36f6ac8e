#include "base/text.h"
#include "parameters/deal_ii_names.h"
#include "parameters/parameter_file.h"
#include "parameters/values.h"

#include <residua/deal_ii/errors.h>
#include <residua/deal_ii/keys.h>

#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <deal.II/base/parsed_function.h>
#include <fmt/format.h>

#include <iostream>
#include <regex>

namespace residua::deal_ii
{
namespace
{
using Section = Parameters::Section;
using Tree = boost::property_tree::ptree;

bool is_kind(const std::string &pattern, const std::string &kind)
{
  return pattern.rfind("[" + kind, 0) == 0;
}

std::vector<std::string> words_of_selection(const std::string &pattern)
{
  const std::size_t start = pattern.find(' ');
  return split(pattern.substr(start, pattern.size() - start - 1), '|');
}

/// What a pattern accepts, in the words of the other keys.
std::string in_words(const std::string &pattern)
{
  if (std::smatch ends; std::regex_match(
          pattern, ends, std::regex(R"(\[(Double|Integer range) (.+)\.\.\.(.+) \(inclusive\)\])")))
  {
    const auto is_bound = [](const std::string &end)
    { return end.find("MAX") == std::string::npos && end.find("214748364") == std::string::npos; };
    const std::string noun = ends[1] == "Double" ? "a number" : "a whole number";
    if (is_bound(ends[2]) && is_bound(ends[3]))
      return noun + " from " + ends.str(2) + " to " + ends.str(3);
    return is_bound(ends[2])   ? noun + " of at least " + ends.str(2)
           : is_bound(ends[3]) ? noun + " of at most " + ends.str(3)
                               : noun;
  }
  if (std::smatch parts;
      std::regex_match(pattern, parts,
                       std::regex(R"(\[List of <(.+)> of length (\d+)\.\.\.(\d+) \(inclusive\))"
                                  R"((?: separated by <(.+)>)?\])")))
    return fmt::format("a list{} separated by '{}', each {}",
                       parts[2] == parts[3] ? " of " + parts.str(2)
                       : parts.length(3) < 10
                           ? " of " + parts.str(2) + " to " + parts.str(3)
                           : (parts[2] == "0" ? "" : " of at least " + parts.str(2)),
                       parts[4].matched ? parts.str(4) : ",", in_words(parts[1]));
  if (is_kind(pattern, "Selection"))
    return values::describe_choice(words_of_selection(pattern));
  for (const auto &[kind, words] : {std::pair("Bool", "true or false"),
                                    {"Anything", "text"},
                                    {"FileName", "a file"},
                                    {"DirectoryName", "a folder"}})
    if (is_kind(pattern, kind))
      return words;
  return pattern;
}

/// The user's text as deal.II wants it: formulas become numbers, and files get their paths. Throws
/// InputError with the bare cause.
std::string translated(Declaration &declaration, const Section &section)
{
  const std::string &pattern = declaration.pattern;
  std::string &text = declaration.value;
  if (is_kind(pattern, "Double") || is_kind(pattern, "Integer"))
  {
    const double number = values::number(text, *section.state);
    return number == std::round(number) ? fmt::format("{:.0f}", number) : fmt::to_string(number);
  }
  if (is_kind(pattern, "Bool"))
    return text = values::flag(text) ? "true" : "false";
  if (is_kind(pattern, "Selection"))
    return text = values::choice(text, words_of_selection(pattern));
  if (is_kind(pattern, "FileName (Type: input)") && !text.empty())
    return text = values::file(text, section.find_setting(declaration.key)->folders);
  return text;
}

void read_key(const std::string &key, const Tree &entry, Section &section,
              dealii::ParameterHandler &handler)
{
  const std::string pattern = entry.get("pattern_description", "[Anything]");
  const std::string doc = entry.count("alias") > 0
                              ? "Another name of '" + entry.get<std::string>("alias") + "'."
                              : entry.get("documentation", "");
  Declaration &declaration =
      section.declare({key, entry.get("default_value", ""), doc, in_words(pattern), pattern});
  if (section.find_setting(key) == nullptr || declaration.value == declaration.fallback)
    return;
  try
  {
    handler.set(key, translated(declaration, section));
  }
  catch (const InputError &error)
  {
    section.record_bad_value(key, error.what());
  }
  catch (const dealii::ParameterHandler::ExcValueDoesNotMatchPattern &)
  {
    section.record_bad_value(key, fmt::format("expected {}, but found '{}'.", declaration.accepts,
                                              abridged(declaration.value)));
  }
  catch (const dealii::ExceptionBase &error)
  {
    section.record_bad_value(key, cause_of(error));
  }
}

/// Empty if the ParsedFunction can be evaluated. Only then does muParser read it, and deal.II
/// prints what that says.
template <int dim>
std::string fault_in_function(dealii::ParameterHandler &handler, const unsigned components)
{
  std::ostringstream unheard;
  std::streambuf *const terminal = std::cerr.rdbuf(unheard.rdbuf());
  std::string fault;
  try
  {
    dealii::Functions::ParsedFunction<dim> function(components);
    function.parse_parameters(handler);
    for (unsigned c = 0; c < components; ++c)
      function.value(dealii::Point<dim>(), c);
  }
  catch (const dealii::ExceptionBase &error)
  {
    fault = std::regex_replace(cause_of(error), std::regex("^Parsing Error.*said: "), "");
  }
  std::cerr.rdbuf(terminal);
  return fault;
}

/// Tries the keys of a ParsedFunction, whose defaults tell its dimension and its components.
void check_function(const Tree &tree, Section &section, dealii::ParameterHandler &handler)
{
  const std::array<std::string, 3> keys = {"Variable names", "Function expression",
                                           "Function constants"};
  std::array<std::string, 3> defaults;
  for (std::size_t i = 0; i < keys.size(); ++i)
    if (tree.count(mangled(keys[i])) == 0)
      return;
    else
      defaults[i] = tree.get(mangled(keys[i]) + ".default_value", "");
  const std::size_t variables = split(defaults[0], ',').size();
  const auto components = static_cast<unsigned>(split(defaults[1], ';').size());
  const std::size_t given = split(handler.get(keys[1]), ';').size();
  const std::string fault = given != components
                                ? fmt::format("expected {}, but found {}.",
                                              values::describe_formula({{components}}), given)
                            : variables == 2 ? fault_in_function<1>(handler, components)
                            : variables == 3 ? fault_in_function<2>(handler, components)
                                             : fault_in_function<3>(handler, components);
  if (fault.empty())
    return;
  section.record_bad_value(keys[1], fault);
  for (std::size_t i = 0; i < keys.size(); ++i)
    handler.set(keys[i], defaults[i]);
}

void read_section(const Tree &tree, Parameters &parameters, dealii::ParameterHandler &handler)
{
  Section &section = ParameterFile::content(parameters);
  for (const auto &[name, child] : tree)
    if (child.count("value") > 0 || child.count("alias") > 0)
      read_key(demangled(name), child, section, handler);
    else
    {
      Parameters inner = parameters.subsection(demangled(name));
      handler.enter_subsection(demangled(name));
      read_section(child, inner, handler);
      handler.leave_subsection();
    }
  check_function(tree, section, handler);
}
} // namespace

void read_keys(Parameters &section, const HandlerVisit &declare, const HandlerVisit &parse)
{
  using Handler = dealii::ParameterHandler;
  try
  {
    Handler handler;
    declare(handler);
    // A handler lists its entries only in print.
    std::stringstream listing;
    handler.print_parameters(listing, Handler::XML | Handler::KeepDeclarationOrder);
    Tree tree;
    boost::property_tree::read_xml(listing, tree);
    read_section(tree.get_child("ParameterHandler"), section, handler);
    parse(handler);
  }
  catch (const dealii::ExceptionBase &error)
  {
    section.reject("", cause_of(error));
  }
}
} // namespace residua::deal_ii
