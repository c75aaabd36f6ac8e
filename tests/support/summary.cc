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

Summary::Summary(const std::filesystem::path &folder)
{
  const nlohmann::json members =
      nlohmann::json::parse(read_file(folder / "summary.json")).flatten();
  status = members.at("/status");
  for (const auto &[pointer, value] : members.items())
    if (value.is_number())
      numbers[pointer] = value;

  std::ifstream table(folder / "statistics.csv");
  std::string line;
  std::getline(table, line);
  const std::vector<std::string> columns = residua::split(line, ',');
  while (std::getline(table, line))
  {
    const std::vector<std::string> fields = residua::split(line, ',');
    for (std::size_t i = 0; i < columns.size(); ++i)
      statistics[columns[i]].push_back(std::stod(fields.at(i)));
  }
}
