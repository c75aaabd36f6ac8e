#include "base/ledger.h"

#include <residua/errors.h>

#include <fmt/format.h>
#include <libdeflate.h>

#include <charconv>
#include <cmath>

namespace residua
{
namespace
{
constexpr std::string_view title = "Residua checkpoint, format ";

/// Tabs separate the fields of a line.
std::string escaped(const std::string &field)
{
  std::string result;
  for (const char c : field)
    if (c == '\\' || c == '\t' || c == '\n')
      result += c == '\t' ? "\\t" : c == '\n' ? "\\n" : "\\\\";
    else
      result += c;
  return result;
}

std::vector<std::string> fields_in(const std::string_view line)
{
  std::vector<std::string> fields(1);
  for (std::size_t i = 0; i < line.size(); ++i)
    if (line[i] == '\t')
      fields.emplace_back();
    else if (line[i] == '\\' && ++i < line.size())
      fields.back() += line[i] == 't' ? '\t' : line[i] == 'n' ? '\n' : line[i];
    else if (i < line.size())
      fields.back() += line[i];
  return fields;
}

std::string seal_of(const std::string_view body)
{
  return fmt::format("CRC-32 {:08x}\n", checksum(body));
}
} // namespace

std::uint32_t checksum(const std::string_view bytes, const std::uint32_t before)
{
  return bytes.empty() ? before : libdeflate_crc32(before, bytes.data(), bytes.size());
}

Ledger Ledger::parse(const std::string &text)
{
  const std::size_t seal = seal_of("").size();
  if (text.rfind(title, 0) != 0 || text.size() < title.size() + seal)
    throw InputError("its header is missing or cut off");
  const std::string_view body = std::string_view(text).substr(0, text.size() - seal);
  const std::string_view version = body.substr(title.size(), body.find('\n') - title.size());
  if (version.size() != 1 || version[0] < '1' || version[0] > static_cast<char>('0' + format))
    throw InputError(fmt::format("it has format {}, and this Residua reads up to format {}",
                                 version.substr(0, 10), format));
  if (text.substr(body.size()) != seal_of(body) || body.back() != '\n')
    throw InputError("its header has a wrong checksum");

  Ledger ledger;
  ledger.is_read = true;
  for (std::size_t start = body.find('\n') + 1; start < body.size();)
  {
    const std::size_t end = body.find('\n', start);
    const Fields fields = fields_in(body.substr(start, end - start));
    ledger.lines[fields[0]].assign(fields.begin() + 1, fields.end());
    start = end + 1;
  }
  return ledger;
}

std::string Ledger::text() const
{
  std::string body = fmt::format("{}{}\n", title, format);
  for (const auto &[name, fields] : lines)
  {
    body += escaped(name);
    for (const std::string &field : fields)
      body += '\t' + escaped(field);
    body += '\n';
  }
  return body + seal_of(body);
}

std::string Ledger::text_of(const double number)
{
  return fmt::to_string(number);
}

double Ledger::number_in(const std::string &field, const bool is_whole)
{
  double number = 0.;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), number);
  if (error != std::errc() || end != field.data() + field.size() ||
      (is_whole && !(std::abs(number) < 1e16)))
    throw InputError(
        fmt::format("a checkpoint's header has '{}' in place of a number.", field.substr(0, 30)));
  return number;
}
} // namespace residua
