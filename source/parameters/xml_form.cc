#include "parameters/xml_form.h"

#include "base/text.h"
#include "parameters/deal_ii_names.h"

#include <tinyxml2.h>

#include <algorithm>
#include <cstdlib>

namespace residua
{
namespace
{
using tinyxml2::XMLElement;

constexpr const char *root_name = "ParameterHandler";

std::string text_of(const XMLElement &element)
{
  std::string text;
  for (const tinyxml2::XMLNode *node = element.FirstChild(); node != nullptr;
       node = node->NextSibling())
    if (node->ToText() != nullptr)
      text += node->Value();
  return trim(text);
}

Location place_of(const XMLElement &element, const std::string &file)
{
  return {file, static_cast<unsigned>(element.GetLineNum())};
}

/// An element is a key if it has a `value`, or in the short form nothing but text.
void translate(const XMLElement &section, const std::string &file,
               std::vector<Statement> &statements)
{
  if (const std::string text = text_of(section); !text.empty())
    throw InputError(place_of(section, file),
                     "the text '" + abridged(text) + "' belongs to no key.");
  for (const XMLElement *child = section.FirstChildElement(); child != nullptr;
       child = child->NextSiblingElement())
  {
    const std::string name = demangled(child->Name());
    if (const XMLElement *const value = child->FirstChildElement("value"))
    {
      if (value->FirstChildElement() != nullptr || !text_of(*child).empty() ||
          value->NextSiblingElement("value") != nullptr)
        throw InputError(place_of(*value, file),
                         "the key '" + name + "' needs one <value>, with nothing but text in it.");
      const XMLElement *const fallback = child->FirstChildElement("default_value");
      statements.push_back(assignment(name, text_of(*value), place_of(*value, file)));
      statements.back().is_files_default =
          fallback != nullptr && text_of(*fallback) == text_of(*value);
    }
    else if (child->FirstChildElement() == nullptr)
      statements.push_back(assignment(name, text_of(*child), place_of(*child, file)));
    else if (child->FirstChildElement("alias") == nullptr)
    {
      statements.push_back({"subsection " + name, place_of(*child, file)});
      translate(*child, file, statements);
      statements.push_back({"end", place_of(*child, file)});
    }
  }
}

/// The GUI would replace a formula in a field for numbers.
std::string pattern_for(const Declaration &declaration)
{
  const std::string &pattern = declaration.pattern;
  const bool is_whole = pattern.rfind("[Integer", 0) == 0;
  const bool is_number = is_whole || pattern.rfind("[Double", 0) == 0;
  char *end = nullptr;
  std::strtod(declaration.value.c_str(), &end);
  const bool is_plain =
      *end == '\0' &&
      (!is_whole || declaration.value.find_first_not_of("-0123456789") == std::string::npos);
  return is_number && !is_plain ? "[Anything]" : pattern;
}

void print(const Parameters::Section &section, XMLElement &parent, unsigned &keys)
{
  for (const Declaration &declaration : section.declarations)
  {
    XMLElement &key = *parent.InsertNewChildElement(mangled(declaration.key).c_str());
    for (const auto &[name, text] : {std::pair("value", declaration.value),
                                     {"default_value", declaration.fallback},
                                     {"documentation", declaration.explanation()},
                                     {"pattern", std::to_string(keys++)},
                                     {"pattern_description", pattern_for(declaration)}})
      key.InsertNewChildElement(name)->SetText(text.c_str());
  }
  for (const auto &subsection : section.subsections)
    if (subsection->is_declared)
    {
      XMLElement *const inner = parent.InsertNewChildElement(mangled(subsection->name).c_str());
      print(*subsection, *inner, keys);
      if (inner->NoChildren())
        parent.DeleteChild(inner);
    }
}
} // namespace

std::vector<Statement> statements_of_xml(const std::string &content, const std::string &file)
{
  tinyxml2::XMLDocument document;
  if (const tinyxml2::XMLError error = document.Parse(content.data(), content.size());
      error != tinyxml2::XML_SUCCESS)
    throw InputError({file, static_cast<unsigned>(document.ErrorLineNum())},
                     error == tinyxml2::XML_ERROR_MISMATCHED_ELEMENT
                         ? "broken XML: the element that starts here ends with another name."
                         : "broken XML: what starts here is malformed, or the file is cut off. In "
                           "a value, write &lt; for < and &amp; for &.");
  const XMLElement *const root = document.RootElement();
  if (root == nullptr || root->Name() != std::string(root_name) ||
      root->NextSiblingElement() != nullptr)
    throw InputError({file}, "all of a parameter file in XML must lie in one <ParameterHandler>.");
  std::vector<Statement> statements;
  translate(*root, file, statements);
  return statements;
}

std::string print_xml(const Parameters::Section &root)
{
  tinyxml2::XMLDocument document;
  document.InsertEndChild(document.NewDeclaration());
  unsigned keys = 0;
  print(root, *document.InsertEndChild(document.NewElement(root_name))->ToElement(), keys);
  tinyxml2::XMLPrinter printer;
  document.Print(&printer);
  return printer.CStr();
}
} // namespace residua
