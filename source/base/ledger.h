#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace residua
{
/// The header of a checkpoint: named values as text. The same calls of keep() fill a new ledger and
/// restore from one that was read.
class Ledger
{
public:
  static constexpr unsigned format = 2;

  Ledger() = default;

  /// Throws InputError, with the bare cause, if the text is damaged or of a later format.
  static Ledger parse(const std::string &text);

  /// A line with the format, a line for each name, and a line with the checksum of those.
  std::string text() const;

  bool restores() const { return is_read; }

  /// For a number, a text, or an optional or a vector of those. A name that is missing leaves the
  /// value as it is, so that a release may add names.
  template <typename Value>
  void keep(const std::string &name, Value &value)
  {
    if (!is_read)
      lines[prefix + name] = fields_of(value);
    else if (const auto line = lines.find(prefix + name); line != lines.end())
      read(line->second, value);
  }

  /// For a second object of a kind: the names that `keep_all` keeps start with `start`.
  template <typename Function>
  void within(const std::string &start, const Function &keep_all)
  {
    prefix += start;
    keep_all();
    prefix.resize(prefix.size() - start.size());
  }

private:
  using Fields = std::vector<std::string>;

  static std::string text_of(double number);
  static double number_in(const std::string &field, bool is_whole);

  template <typename Value>
  static Fields fields_of(const Value &value)
  {
    if constexpr (std::is_arithmetic_v<Value>)
      return {text_of(static_cast<double>(value))};
    else
      return {value};
  }

  template <typename Value>
  static Fields fields_of(const std::optional<Value> &value)
  {
    return value ? fields_of(*value) : Fields();
  }

  template <typename Value>
  static Fields fields_of(const std::vector<Value> &values)
  {
    Fields fields;
    fields.reserve(values.size());
    for (const Value &value : values)
      fields.push_back(fields_of(value)[0]);
    return fields;
  }

  template <typename Value>
  static void read(const Fields &fields, Value &value)
  {
    const std::string first = fields.empty() ? "" : fields[0];
    if constexpr (std::is_integral_v<Value>)
      value = static_cast<Value>(static_cast<std::int64_t>(number_in(first, true)));
    else if constexpr (std::is_arithmetic_v<Value>)
      value = number_in(first, false);
    else
      value = first;
  }

  template <typename Value>
  static void read(const Fields &fields, std::optional<Value> &value)
  {
    value.reset();
    if (!fields.empty())
      read(fields, value.emplace());
  }

  template <typename Value>
  static void read(const Fields &fields, std::vector<Value> &values)
  {
    values.resize(fields.size());
    for (std::size_t i = 0; i < fields.size(); ++i)
      read({fields[i]}, values[i]);
  }

  bool is_read = false;
  std::string prefix;
  std::map<std::string, Fields> lines;
};

/// CRC-32, going on from that of the bytes before.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);
} // namespace residua
