#include "output/vtu_encoding.h"

#include <zlib.h>

#include <cstdint>
#include <new>

namespace residua
{
namespace
{
std::string base64(const std::string_view bytes)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto byte = [&](const std::size_t i)
  { return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U; };

  std::string text((bytes.size() + 2) / 3 * 4, ' ');
  char *next = text.data();
  for (std::size_t i = 0; i < bytes.size(); i += 3)
  {
    const unsigned group = byte(i) << 16 | byte(i + 1) << 8 | byte(i + 2);
    *next++ = digits[group >> 18];
    *next++ = digits[(group >> 12) % 64];
    *next++ = i + 1 < bytes.size() ? digits[(group >> 6) % 64] : '=';
    *next++ = i + 2 < bytes.size() ? digits[group % 64] : '=';
  }
  return text;
}
} // namespace

std::string xml_escaped(const std::string_view text)
{
  std::string escaped;
  for (const char letter : text)
    if (std::string_view("&<>\"\t\n\r").find(letter) != std::string_view::npos)
      escaped += "&#" + std::to_string(letter) + ';';
    else
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  return escaped;
}

void write_compressed(std::ostream &out, const std::string_view bytes)
{
  constexpr std::size_t block_size = 1U << 20;
  std::vector<std::uint64_t> header = {(bytes.size() + block_size - 1) / block_size, block_size,
                                       bytes.size() % block_size};
  std::string blocks;
  for (std::size_t start = 0; start < bytes.size(); start += block_size)
  {
    const std::string_view block = bytes.substr(start, block_size);
    const std::size_t used = blocks.size();
    uLongf size = compressBound(block.size());
    blocks.resize(used + size);
    if (compress2(reinterpret_cast<Bytef *>(&blocks[used]), &size,
                  reinterpret_cast<const Bytef *>(block.data()), block.size(),
                  Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc();
    blocks.resize(used + size);
    header.push_back(size);
  }
  out << base64(bytes_of(header)) << base64(blocks);
}
} // namespace residua
