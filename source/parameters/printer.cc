#include "parameters/printer.h"

#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <utility>

namespace residua
{
namespace
{
using Section = Parameters::Section;

/// Puts a backslash before each `special`.
std::string escape(const std::string &text, const char special)
{
  std::string result;
  for (const char c : text)
  {
    if (c == special)
      result += '\\';
    result += c;
  }
  return result;
}

/// A final backslash would continue the line.
std::string line_of(const std::string &statement)
{
  const std::string line = trim(escape(statement, '#'));
  return line.back() == '\\' ? line + " #" : line;
}

/// Breaks the text into lines that each start with `prefix`.
std::string wrap(const std::string &text, const std::string &prefix)
{
  constexpr std::size_t width = 80;
  std::string lines;
  std::string line;
  for (const std::string &word : split(collapse_blanks(text), ' '))
  {
    // A final backslash would continue a comment into the next statement.
    if (!line.empty() && line.back() != '\\' && prefix.size() + line.size() + word.size() >= width)
      lines += prefix + std::exchange(line, "") + "\n";
    line += (line.empty() ? "" : " ") + word;
  }
  return lines + prefix + line + "\n";
}

std::string prm_text(const Section &section, const std::string &indent)
{
  std::vector<std::string> blocks;
  for (const auto &[key, fallback, doc, accepts, pattern, value] : section.declarations)
  {
    const std::string note = value == fallback || fallback.empty() ? "" : "; default: " + fallback;
    const bool stays_unset = section.noted_as_unset.count(key) != 0 && !value.empty();
    blocks.push_back(fmt::format(
        "{}{}{}{}\n", wrap(fmt::format("{} ({}{})", doc, accepts, note), indent + "# "), indent,
        stays_unset ? "# " : "", line_of(fmt::format("set {} = {}", key, value))));
  }
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared)
      blocks.push_back(fmt::format("{0}{1}\n{2}{0}end\n", indent,
                                   line_of("subsection " + subsection->name),
                                   prm_text(*subsection, indent + "  ")));
  return fmt::format("{}", fmt::join(blocks, "\n"));
}

/// The members are named as in deal.II's JSON form.
nlohmann::ordered_json json_tree(const Section &section)
{
  auto tree = nlohmann::ordered_json::object();
  for (const auto &[key, fallback, doc, accepts, pattern, value] : section.declarations)
    tree[key] = {{"value", value},
                 {"default_value", fallback},
                 {"documentation", doc},
                 {"pattern_description", accepts}};
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared)
      tree[subsection->name] = json_tree(*subsection);
  return tree;
}
} // namespace

std::string print_prm(const Section &section)
{
  return prm_text(section, "");
}

std::string print_json(const Section &section)
{
  return json_tree(section).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

std::string print_markdown(const Section &section)
{
  const auto cell = [](const std::string &text) { return escape(collapse_blanks(text), '|'); };
  std::string page = fmt::format("## {}\n", section.path.empty()
                                                ? "Top level"
                                                : section.path.substr(0, section.path.size() - 1));
  if (!section.declarations.empty())
    page += "\n| key | value | accepts | meaning |\n| --- | --- | --- | --- |\n";
  for (const auto &[key, fallback, doc, accepts, pattern, value] : section.declarations)
    page += fmt::format("| `{}` | {} | {} | {} |\n", key,
                        value.empty() ? "" : "`" + cell(value) + "`", cell(accepts), cell(doc));
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared)
      page += "\n" + print_markdown(*subsection);
  return page;
}

std::string print_description(const Section &section)
{
  std::string text;
  for (const Declaration &declaration : section.declarations)
    text += fmt::format("  {}\n{}", trim(declaration.key + " = " + declaration.fallback),
                        wrap(declaration.explanation(), "      "));
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared)
      text +=
          fmt::format("In subsection {}:\n{}", subsection->name, print_description(*subsection));
  return text;
}
} // namespace residua
