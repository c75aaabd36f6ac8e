#include "output/record.h"

#include "base/ledger.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace residua
{
namespace
{
enum class Precision
{
  full,
  brief
};

std::string text_of(const Record::Value &value, const Precision precision)
{
  if (const auto *number = std::get_if<double>(&value))
    return precision == Precision::full ? fmt::format("{}", *number)
                                        : fmt::format("{:.3e}", *number);
  if (const auto *count = std::get_if<std::int64_t>(&value))
    return std::to_string(*count);
  return std::get<std::string>(value);
}

template <typename Function>
std::string table_line(const std::vector<Record::Entry> &entries, const Function &field)
{
  std::string line;
  for (const Record::Entry &entry : entries)
    if (!entry.heading.empty())
      line +=
          fmt::format("{:>{}}", (line.empty() ? "" : "  ") + field(entry),
                      std::max<std::size_t>(entry.heading.size(),
                                            std::holds_alternative<double>(entry.value) ? 9 : 7) +
                          (line.empty() ? 0 : 2));
  return line;
}
} // namespace

void Record::set(const Path &path, const double value, const std::string &heading)
{
  entries.push_back({path, fmt::format("{}", fmt::join(path, "_")), heading, value});
}

void Record::set_list(const Path &path, const std::vector<double> &values)
{
  entries.push_back({path, "", "", values});
}

void Record::replace(const std::string &column, const Value &value)
{
  for (Entry &entry : entries)
    if (entry.column == column)
      entry.value = value;
}

const Record::Value *Record::find(const Path &path) const
{
  for (const Entry &entry : entries)
    if (entry.path == path)
      return &entry.value;
  return nullptr;
}

void Record::keep(Ledger &ledger, const std::string &name)
{
  const std::array<Value, 6> types = {
      0., std::int64_t{}, std::string(), std::vector<double>(), std::vector<std::int64_t>(), false};
  std::size_t count = entries.size();
  ledger.keep(name, count);
  entries.resize(count);
  for (std::size_t i = 0; i < count; ++i)
  {
    Entry &entry = entries[i];
    const std::string prefix = fmt::format("{}/{}/", name, i);
    std::size_t type = entry.value.index();
    ledger.keep(prefix + "path", entry.path);
    ledger.keep(prefix + "column", entry.column);
    ledger.keep(prefix + "heading", entry.heading);
    ledger.keep(prefix + "type", type);
    if (ledger.restores())
      entry.value = types.at(type);
    std::visit([&](auto &value) { ledger.keep(prefix + "value", value); }, entry.value);
  }
}

std::string Record::json() const
{
  nlohmann::ordered_json root;
  for (const Entry &entry : entries)
    if (!entry.path.empty())
    {
      nlohmann::ordered_json *member = &root;
      for (const std::string &name : entry.path)
        member = &(*member)[name];
      std::visit([&](const auto &value) { *member = value; }, entry.value);
    }
  return root.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

std::vector<std::string> Record::columns() const
{
  std::vector<std::string> names;
  for (const Entry &entry : entries)
    if (!entry.column.empty())
      names.push_back(entry.column);
  return names;
}

std::string Record::csv_row(const std::vector<std::string> &columns) const
{
  std::vector<std::string> fields;
  for (const std::string &column : columns)
  {
    const auto entry = std::find_if(entries.begin(), entries.end(),
                                    [&](const Entry &own) { return own.column == column; });
    fields.push_back(entry != entries.end() ? text_of(entry->value, Precision::full) : "");
  }
  return fmt::format("{}\n", fmt::join(fields, ","));
}

std::string Record::table_header() const
{
  return table_line(entries, [](const Entry &entry) { return entry.heading; });
}

std::string Record::table_row() const
{
  return table_line(entries,
                    [](const Entry &entry) { return text_of(entry.value, Precision::brief); });
}

std::string csv_header(const std::vector<std::string> &columns)
{
  std::vector<std::string> fields = columns;
  for (std::string &field : fields)
  {
    if (field.find_first_of("=+-@\t\r") == 0)
      field.insert(0, "'");
    if (field.find_first_of(",\"\r\n") != std::string::npos)
      field = '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
  }
  return fmt::format("{}\n", fmt::join(fields, ","));
}
} // namespace residua
