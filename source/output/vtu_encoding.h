#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace residua
{
std::string base64(std::string_view bytes);

/// The text as the value of an XML attribute.
std::string xml_escaped(std::string_view text);

enum class Compression
{
  none,
  fast
};

/// Writes the content of a binary DataArray: zlib blocks behind a UInt64 header, in base64.
void write_compressed(std::ostream &out, std::string_view bytes, Compression compression);

template <typename Number>
std::string_view bytes_of(const std::vector<Number> &numbers)
{
  return {reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(Number)};
}
} // namespace residua
