#pragma once

#include "binary_file.h"

namespace residua::readers
{
/// The header of a file in one of netCDF's classic formats. The library reads zeros past the end
/// of such a file, so only the header shows that it is cut off.
class NetcdfHeader
{
public:
  explicit NetcdfHeader(const BinaryFile &file)
    : file(file)
    , stream(open_file(file.path()))
    , size(std::filesystem::file_size(file.path()))
    , count_width(file.start()[3] == 5 ? 8 : 4)
    , offset_width(file.start()[3] == 1 ? 4 : 8)
  {
  }

  /// Leaves out the variables that grow with time, which are results.
  void check_that_variables_fit()
  {
    skip(4 + count_width); // The format, and the number of times.
    std::vector<bool> is_time;
    for (std::uint64_t left = list_length(); left > 0; --left)
    {
      skip(count());
      is_time.push_back(number(count_width) == 0);
    }
    skip_attributes();
    for (std::uint64_t left = list_length(); left > 0; --left)
    {
      skip(count());
      bool grows = false;
      for (std::uint64_t dimensions = count(); dimensions > 0; --dimensions)
      {
        const std::uint64_t dimension = count();
        require(dimension < is_time.size());
        grows = grows || is_time[dimension];
      }
      skip_attributes();
      skip(4); // The type.
      const std::uint64_t length = number(count_width);
      const std::uint64_t start = number(offset_width);
      require(grows || (start <= size && length <= size - start));
    }
  }

private:
  void require(const bool holds) const
  {
    if (!holds)
      file.fail("the file is cut off or damaged: it is shorter than its header says.");
  }

  /// The highest byte comes first.
  std::uint64_t number(const int width)
  {
    std::uint64_t value = 0;
    for (int byte = 0; byte < width; ++byte)
      value = 256 * value + static_cast<unsigned char>(stream.get());
    require(stream.good());
    return value;
  }

  std::uint64_t count()
  {
    const std::uint64_t value = number(count_width);
    require(value <= size);
    return value;
  }

  /// Everything is padded to a multiple of 4 bytes.
  void skip(const std::uint64_t bytes)
  {
    stream.ignore(static_cast<std::streamsize>((bytes + 3) / 4 * 4));
  }

  std::uint64_t list_length()
  {
    skip(4); // What it lists.
    return count();
  }

  void skip_attributes()
  {
    constexpr std::array<int, 12> bytes_of_type = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (std::uint64_t left = list_length(); left > 0; --left)
    {
      skip(count());
      const std::uint64_t type = number(4);
      require(type < bytes_of_type.size());
      skip(count() * bytes_of_type[type]);
    }
  }

  const BinaryFile &file;
  std::ifstream stream;
  std::uint64_t size;
  int count_width;
  int offset_width;
};
} // namespace residua::readers
