#include "output/vtu_encoding.h"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <new>

namespace residua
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
    for (const unsigned shift : {18, 12, 6, 0})
      *next++ = digits[(group >> shift) % 64];
  }
  std::fill(next - (3 - bytes.size() % 3) % 3, next, '=');
  return text;
}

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

void write_compressed(std::ostream &out, const std::string_view bytes,
                      const Compression compression)
{
  using Compressor = std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor *)>;
  static const std::array<Compressor, 2> compressors = {
      Compressor(libdeflate_alloc_compressor(0), libdeflate_free_compressor),
      Compressor(libdeflate_alloc_compressor(1), libdeflate_free_compressor)};
  libdeflate_compressor *const compressor =
      compressors.at(compression == Compression::fast ? 1 : 0).get();
  if (compressor == nullptr)
    throw std::bad_alloc();

  constexpr std::size_t block_size = 1U << 20;
  std::vector<std::uint64_t> header = {(bytes.size() + block_size - 1) / block_size, block_size,
                                       bytes.size() % block_size};
  std::string blocks;
  for (std::size_t start = 0; start < bytes.size(); start += block_size)
  {
    const std::string_view block = bytes.substr(start, block_size);
    const std::size_t used = blocks.size();
    blocks.resize(used + libdeflate_zlib_compress_bound(compressor, block.size()));
    const std::size_t size = libdeflate_zlib_compress(compressor, block.data(), block.size(),
                                                      &blocks[used], blocks.size() - used);
    blocks.resize(used + size);
    header.push_back(size);
  }
  out << base64(bytes_of(header)) << base64(blocks);
}
} // namespace residua
