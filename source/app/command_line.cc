#include "app/command_line.h"

#include "app/shipped_files.h"
#include "base/text.h"

#include <boost/program_options.hpp>

#include <filesystem>
#include <map>
#include <sstream>

namespace residua
{
namespace
{
namespace po = boost::program_options;

po::options_description options()
{
  po::options_description all("Options", 90);
  const auto word = [](const char *name) { return po::value<std::string>()->value_name(name); };
  // clang-format off
  all.add_options()
    ("set", po::value<std::vector<std::string>>()->value_name("'Section/Key=value'"),
     "override a key; may be repeated")
    ("output", word("DIR"), "the output folder (default: output/CASE)")
    ("resume", "go on from the newest checkpoint in the output folder")
    ("check", "read the file, the mesh and the plugins, and solve nothing")
    ("quiet", "print only errors")
    ("list-plugins", "list the plugins of every kind")
    ("describe", po::value<std::vector<std::string>>()->value_name("PLUGIN"),
     "show what a plugin does, and its keys; may be repeated")
    ("print-parameters", word("FORMAT")->implicit_value("prm"),
     "print the keys of a case, or of the default one, as prm, json, xml or markdown")
    ("list-examples", "list the shipped cases, which run by these names from any folder")
    ("new-plugin", po::value<std::vector<std::string>>()->value_name("KIND NAME")->multitoken(),
     "write the folder NAME with a plugin that builds, runs and has a test")
    ("deal-ii", "with --new-plugin: write it with deal.II's classes")
    ("version", "print the version")
    ("help,h", "print this text");
  // clang-format on
  return all;
}

po::variables_map parse(const std::vector<std::string> &arguments)
{
  po::options_description accepted = options();
  std::vector<std::string> names;
  for (const auto &option : accepted.options())
    names.push_back("--" + option->long_name());
  accepted.add_options()("case", po::value<std::vector<std::string>>());
  try
  {
    po::variables_map values;
    po::store(
        po::command_line_parser(arguments)
            .options(accepted)
            .positional(po::positional_options_description().add("case", -1))
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run(),
        values);
    return values;
  }
  catch (const po::unknown_option &error)
  {
    throw InputError("unknown option '" + error.get_option_name() + "'." +
                     suggestion(error.get_option_name(), names));
  }
  catch (const po::error &error)
  {
    throw InputError(std::string(error.what()) + ". See residua --help.");
  }
}

std::string own_or_example(const std::string &name)
{
  std::error_code ignored;
  const std::filesystem::path example = examples_folder() / name;
  return !std::filesystem::exists(name, ignored) &&
                 std::filesystem::is_regular_file(example, ignored)
             ? example.string()
             : name;
}
} // namespace

CommandLine::CommandLine(const std::vector<std::string> &arguments)
{
  const po::variables_map values = parse(arguments);
  const auto given = [&](const std::string &name, auto fallback)
  { return values.count(name) > 0 ? values[name].as<decltype(fallback)>() : fallback; };

  // A later one wins.
  for (const auto &[name, meaning] :
       {std::pair("check", Action::check), std::pair("print-parameters", Action::print_parameters),
        std::pair("describe", Action::describe), std::pair("list-plugins", Action::list_plugins),
        std::pair("list-examples", Action::list_examples),
        std::pair("new-plugin", Action::new_plugin), std::pair("version", Action::version),
        std::pair("help", Action::help)})
    if (values.count(name) > 0)
      action = meaning;

  const auto cases = given("case", std::vector<std::string>());
  if (cases.size() > 1)
    throw InputError("expected one parameter file, but got '" + cases[0] + "' and '" + cases[1] +
                     "'. Put quotes around a value with blanks.");
  if (!cases.empty())
    case_file = own_or_example(cases[0]);
  else if (action == Action::run || action == Action::check)
    throw InputError("no parameter file given. See residua --help.");

  overrides = given("set", std::vector<std::string>());
  output = given("output", ("output" / std::filesystem::path(case_file).stem()).string());
  quiet = values.count("quiet") > 0;
  resumes = values.count("resume") > 0;
  plugins = given("describe", std::vector<std::string>());
  new_plugin = given("new-plugin", std::vector<std::string>());

  uses_deal_ii = values.count("deal-ii") > 0;
  if (uses_deal_ii && values.count("new-plugin") == 0)
    throw InputError("--deal-ii belongs to --new-plugin KIND NAME.");

  using Format = ParameterFile::Format;
  const std::map<std::string, Format> formats = {{"prm", Format::prm},
                                                 {"json", Format::json},
                                                 {"xml", Format::xml},
                                                 {"markdown", Format::markdown}};
  const std::string format_name = given("print-parameters", std::string("prm"));
  if (formats.count(format_name) == 0)
    throw InputError("--print-parameters has no format '" + format_name + "'." +
                     suggestion(format_name, {"prm", "json", "xml", "markdown"}));
  format = formats.at(format_name);
}

std::string CommandLine::help()
{
  std::ostringstream text;
  text << "Residua solves partial differential equations with hp-adaptive discontinuous "
          "Galerkin.\n\n"
          "Usage: residua CASE.prm [options]\n"
          "       mpirun -np N residua CASE.prm [options]\n\n"
       << options()
       << "\nExit status: 0 done, 1 failed, 2 bad input, 3 stopped by a limit or a signal.\n";
  return text.str();
}

std::string CommandLine::version()
{
  return "Residua " RESIDUA_VERSION;
}
} // namespace residua
