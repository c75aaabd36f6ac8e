#include <residua/time_scheme.h>

#include <cmath>

using namespace residua;

class RedBlack : public TimeScheme
{
public:
  explicit RedBlack(Parameters &parameters)
  {
    const std::vector<double> counts = parameters.per_direction(
        "Subdomains", 4, "How many there are in each direction. '8, 1' gives strips.");
    for (std::size_t d = 0; d < counts.size(); ++d)
      if (counts[d] >= 1 && counts[d] <= 3000 && counts[d] == std::floor(counts[d]))
        colours.subdomains[d] = static_cast<unsigned>(counts[d]);
      else
      {
        parameters.reject("Subdomains", "each count must be a whole number from 1 to 3000.");
        break;
      }
  }

  TimeMethod method(unsigned /*degree*/) const override { return colours; }

private:
  RedBlackMethod colours;
};

RESIDUA_PLUGIN(
    RedBlack, "red-black",
    "Implicit steps on subdomains of two colours in turn, with no iteration between them.")
