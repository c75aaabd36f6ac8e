#include <residua/postprocessor.h>

#include <algorithm>

class Points : public residua::Postprocessor
{
public:
  explicit Points(residua::Parameters &parameters)
    : points(parameters.points("Points", "Where to report the solution, as in x, y; x, y."))
    , where(parameters.location("Points"))
  {
  }

  void check(const residua::Solution &solution) const override { values(solution); }

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    if (points.empty())
      return;
    const std::vector<std::vector<double>> by_component = values(solution);
    for (std::size_t c = 0; c < by_component.size(); ++c)
      results.set_list({"points", solution.components()[c]}, by_component[c]);
  }

private:
  std::vector<std::vector<double>> values(const residua::Solution &solution) const
  {
    std::vector<std::vector<double>> by_component(solution.components().size());
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      residua::Coordinates point = {};
      std::copy(points[i].begin(), points[i].end(), point.begin());
      const auto value = solution.value_at(point);
      if (!value)
        throw residua::InputError(where, "point " + std::to_string(i + 1) +
                                             " of 'Points' lies outside the mesh.");
      for (std::size_t c = 0; c < value->size(); ++c)
        by_component[c].push_back((*value)[c]);
    }
    return by_component;
  }

  std::vector<std::vector<double>> points;
  residua::Location where;
};

RESIDUA_PLUGIN(Points, "points", "The solution at given points.")
