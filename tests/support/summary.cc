#include "summary.h"

#include "base/text.h"

#include <nlohmann/json.hpp>

#include <fstream>
#include <sstream>

std::string read_file(const std::filesystem::path &path)
{
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::map<std::string, std::vector<std::string>> read_columns(const std::filesystem::path &path)
{
  std::ifstream file(path);
  std::string line;
  while (std::getline(file, line) && line[0] == '#')
    continue;
  const std::vector<std::string> names = residua::split(line, ',');
  std::map<std::string, std::vector<std::string>> columns;
  while (std::getline(file, line))
  {
    const std::vector<std::string> fields = residua::split(line, ',');
    for (std::size_t i = 0; i < names.size(); ++i)
      columns[names[i]].push_back(fields.at(i));
  }
  return columns;
}

Summary::Summary(const std::filesystem::path &folder)
{
  const nlohmann::json members =
      nlohmann::json::parse(read_file(folder / "summary.json")).flatten();
  status = members.at("/status");
  for (const auto &[pointer, value] : members.items())
    if (value.is_number())
      numbers[pointer] = value;
    else if (value.is_boolean())
      numbers[pointer] = value.get<bool>() ? 1. : 0.;

  for (const auto &file : std::filesystem::directory_iterator(folder))
    if (file.path().extension() == ".csv")
      for (const auto &[column, fields] : read_columns(file))
        for (const std::string &field : fields)
          if (!field.empty())
            tables[file.path().stem()][column].push_back(std::strtod(field.c_str(), nullptr));
  statistics = tables["statistics"];
  convergence = tables["convergence"];
}
