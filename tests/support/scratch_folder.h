#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

/// A fresh folder that is removed with this object.
class ScratchFolder
{
public:
  ScratchFolder()
  {
    std::string name = std::filesystem::temp_directory_path() / "residua-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("Cannot create " + name);
    folder = std::filesystem::canonical(name);
  }

  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;

  ~ScratchFolder()
  {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  const std::filesystem::path &path() const { return folder; }

  /// Writes a file, with any folders that it needs, and returns its path.
  std::string write(const std::string &name, const std::string &content) const
  {
    const std::filesystem::path file = folder / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << content;
    return file;
  }

private:
  std::filesystem::path folder;
};
