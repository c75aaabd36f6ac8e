#include <residua/postprocessor.h>

#include <cmath>

class Line : public residua::Postprocessor
{
public:
  explicit Line(residua::Parameters &parameters)
    : ends(parameters.points(
          "Line", "The two ends of a line along which to write line.csv, as in x, y; x, y."))
    , samples(parameters.integer("Line points", 201, 2, 100000,
                                 "The number of even points on that line."))
  {
    if (!ends.empty() && ends.size() != 2)
      parameters.reject("Line", "a line has two ends, separated by ';'.");
  }

  void evaluate(const residua::Solution & /*solution*/,
                residua::Results & /*results*/) const override
  {
  }

  void tabulate(const residua::Solution &solution, residua::Tables &tables) const override
  {
    if (ends.empty())
      return;
    const int dim = solution.dimension();
    std::vector<std::string> columns = {"distance", "x", "y", "z"};
    columns.resize(dim + 1);
    columns.insert(columns.end(), solution.components().begin(), solution.components().end());

    std::vector<std::vector<double>> rows;
    for (int i = 0; i < samples; ++i)
    {
      const double s = i / (samples - 1.);
      residua::Coordinates point = {};
      std::vector<double> row = {0.};
      for (int d = 0; d < dim; ++d)
      {
        row.push_back(point[d] = (1. - s) * ends[0][d] + s * ends[1][d]);
        row[0] = std::hypot(row[0], s * (ends[1][d] - ends[0][d]));
      }
      if (const auto values = solution.value_at(point))
      {
        row.insert(row.end(), values->begin(), values->end());
        rows.push_back(row);
      }
    }
    tables.write("line", columns, rows);
  }

private:
  std::vector<std::vector<double>> ends;
  int samples;
};

RESIDUA_PLUGIN(Line, "line", "The solution along a line, as far as that lies in the mesh.")
