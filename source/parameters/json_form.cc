#include "parameters/json_form.h"

#include "parameters/deal_ii_names.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

namespace residua
{
namespace
{
/// An object is a section, unless it has the member `value`: then it is a key with its description.
class Translation : public nlohmann::json::json_sax_t
{
public:
  Translation(const std::string &content_, const std::string &file_)
    : content(content_)
    , stream(content)
    , where{file_, 1}
  {
  }

  std::vector<Statement> run()
  {
    nlohmann::json::sax_parse(stream, this, nlohmann::json::input_format_t::json, true, true);
    return statements;
  }

  bool null() override { return add(""); }
  bool boolean(const bool value) override { return add(value ? "true" : "false"); }
  bool number_integer(const number_integer_t value) override { return add(std::to_string(value)); }
  bool number_unsigned(const number_unsigned_t value) override
  {
    return add(std::to_string(value));
  }
  bool number_float(number_float_t /*value*/, const string_t &text) override { return add(text); }
  bool string(string_t &text) override { return add(text); }
  bool binary(binary_t & /*value*/) override { return false; }

  bool key(string_t &text) override
  {
    member = text;
    advance();
    return true;
  }

  bool start_object(std::size_t /*size*/) override
  {
    constexpr std::size_t deepest = 20;
    if (list || objects.size() == deepest)
      throw InputError(where, "an object cannot stand here.");
    objects.push_back({member, where, statements.size(), {}});
    if (objects.size() > 1)
      statements.push_back({"subsection " + demangled(member), where});
    return true;
  }

  bool end_object() override
  {
    Object object = std::move(objects.back());
    objects.pop_back();
    if (objects.empty())
      return true;
    if (object.members.count("value") == 0)
    {
      statements.push_back({"end", where});
      return true;
    }
    statements.resize(object.first_statement);
    const std::string &value = object.members["value"];
    set(object.name, value, object.where);
    const auto fallback = object.members.find("default_value");
    statements.back().is_files_default =
        fallback != object.members.end() && fallback->second == value;
    return true;
  }

  bool start_array(std::size_t /*size*/) override
  {
    if (list)
      throw InputError(
          where, "lists cannot be nested. Write the value as text, with ';' between its parts.");
    list.emplace();
    return true;
  }

  bool end_array() override { return add(*std::exchange(list, std::nullopt)); }

  bool parse_error(std::size_t /*position*/, const std::string & /*token*/,
                   const nlohmann::json::exception &error) override
  {
    advance();
    const std::string text = error.what();
    const std::size_t colon = text.find(": ");
    throw InputError(where, "broken JSON: " +
                                text.substr(colon == std::string::npos ? 0 : colon + 2, 200) + ".");
  }

private:
  struct Object
  {
    std::string name;
    Location where;
    std::size_t first_statement = 0;
    std::map<std::string, std::string> members;
  };

  /// Counts the lines up to the parser's place.
  void advance()
  {
    const auto place =
        static_cast<std::ptrdiff_t>(stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    where.line += std::count(content.begin() + counted, content.begin() + place, '\n');
    counted = place;
  }

  bool add(const std::string &value)
  {
    if (list)
      *list += (list->empty() ? "" : ", ") + value;
    else
      set(member, objects.back().members[member] = value, where);
    return true;
  }

  void set(const std::string &name, const std::string &value, const Location &place)
  {
    statements.push_back(assignment(demangled(name), value, place));
  }

  const std::string &content;
  std::istringstream stream;
  Location where;
  std::ptrdiff_t counted = 0;
  std::string member;
  std::optional<std::string> list;
  std::vector<Object> objects;
  std::vector<Statement> statements;
};
} // namespace

std::vector<Statement> statements_of_json(const std::string &content, const std::string &file)
{
  return Translation(content, file).run();
}
} // namespace residua
