#include "output/record.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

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
std::string csv_line(const std::vector<Record::Entry> &entries, const Function &field)
{
  std::vector<std::string> fields;
  for (const Record::Entry &entry : entries)
    if (!entry.column.empty())
      fields.push_back(field(entry));
  return fmt::format("{}\n", fmt::join(fields, ","));
}

template <typename Function>
std::string table_line(const std::vector<Record::Entry> &entries, const Function &field)
{
  std::string line;
  for (const Record::Entry &entry : entries)
    if (!entry.heading.empty())
      line +=
          fmt::format("{:>{}}", field(entry),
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

std::string Record::csv_header() const
{
  return csv_line(entries, [](const Entry &entry) { return entry.column; });
}

std::string Record::csv_row() const
{
  return csv_line(entries,
                  [](const Entry &entry) { return text_of(entry.value, Precision::full); });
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
} // namespace residua
