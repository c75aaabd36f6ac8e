#include "app/shipped_files.h"

#include "base/text.h"
#include "output/files.h"
#include "plugin/registry.h"
#include "plugin/search_path.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <regex>
#include <set>

namespace residua
{
namespace
{
/// `shallow-water` becomes ShallowWaterPlugin.
std::string class_name(const std::string &name)
{
  std::string result;
  for (std::string word : split(boost::replace_all_copy(name, "_", "-"), '-'))
    if (!word.empty())
    {
      word[0] = static_cast<char>(std::toupper(word[0]));
      result += word;
    }
  return result + "Plugin";
}

PluginKind kind_named(const std::string &word)
{
  std::vector<std::string> names;
  for (const PluginKind kind : plugin_kinds)
    if (names.emplace_back(kind_name(kind)) == word)
      return kind;
  throw InputError("there is no kind of plugin '" + word + "'." + suggestion(word, names));
}

std::filesystem::path template_folder(const std::string &kind, const bool uses_deal_ii)
{
  const std::filesystem::path all = installation_prefix() / "share/residua/templates";
  if (!uses_deal_ii)
    return all / kind;
  std::set<std::string> kinds;
  for (const auto &entry : std::filesystem::directory_iterator(all / "deal-ii"))
    kinds.insert(entry.path().filename());
  if (kinds.count(kind) == 0)
    throw InputError(
        fmt::format("--deal-ii serves the kinds {}; not {}.", fmt::join(kinds, ", "), kind));
  return all / "deal-ii" / kind;
}
} // namespace

std::filesystem::path examples_folder()
{
  return installation_prefix() / "share/residua/examples";
}

std::string example_list()
{
  std::set<std::filesystem::path> cases;
  for (const auto &entry : std::filesystem::recursive_directory_iterator(examples_folder()))
    if (entry.path().extension() == ".prm")
      cases.insert(entry.path());
  std::string text = fmt::format("In {}:\n", examples_folder().string());
  for (const std::filesystem::path &path : cases)
  {
    std::ifstream file(path);
    std::string comment;
    for (std::string line; std::getline(file, line) && line.rfind("# ", 0) == 0;)
      comment += line.substr(1);
    text += fmt::format("  {}\n     {}\n", path.lexically_relative(examples_folder()).string(),
                        comment.substr(0, comment.find(". ")));
  }
  return text;
}

std::string write_new_plugin(const std::vector<std::string> &words, const bool uses_deal_ii)
{
  if (words.size() != 2)
    throw InputError("--new-plugin needs a kind and a name, as in: --new-plugin equation my-model");
  const PluginKind kind = kind_named(words[0]);
  const std::filesystem::path source = template_folder(words[0], uses_deal_ii);
  const std::string &name = words[1];
  if (!std::regex_match(name, std::regex("[a-z][a-z0-9_-]{0,63}")))
    throw InputError("'" + name +
                     "' is no name for a plugin. Use lower-case letters, digits and '-', and start "
                     "with a letter.");
  for (const PluginInfo &plugin : list_plugins(kind))
    if (plugin.name == name)
      throw InputError(fmt::format("the {} name '{}' is taken. Choose another.", words[0], name));
  if (std::filesystem::exists(name))
    throw InputError("'" + name + "' exists already. Choose another name, or move it away.");

  const std::filesystem::path folder = name;
  for (const auto &entry : std::filesystem::directory_iterator(source))
  {
    std::string text = read_whole_file(entry.path());
    boost::replace_all(text, "my-plugin", name);
    boost::replace_all(text, "MyPlugin", class_name(name));
    write_whole_file(
        folder / boost::replace_all_copy(entry.path().filename().string(), "my-plugin", name),
        text);
  }
  write_whole_file(
      folder / "CMakeLists.txt",
      fmt::format(
          "cmake_minimum_required(VERSION 3.20)\nproject({0} CXX)\n"
          "find_package(Residua REQUIRED HINTS \"{1}\")\nresidua_add_plugin({0} {0}.cc{2})\n",
          name, installation_prefix().string(), uses_deal_ii ? " DEAL_II" : ""));
  return fmt::format(
      "Wrote the folder {0}. Next:\n\n  cd {0}\n  cmake -B build && cmake --build build\n"
      "  ctest --test-dir build\n  residua {0}.prm\n",
      name);
}
} // namespace residua
