// One source for several faulty libraries; the definition FAULT_... chooses.
#include <residua/postprocessor.h>

#include <cstdlib>

using namespace residua;

double nowhere_defined(int number);

class Faulty : public Postprocessor
{
public:
  explicit Faulty(Parameters &parameters)
    : fault(parameters.choice("Fault", {"none", "start", "number", "failure"}, ""))
  {
    if (fault == "start")
      throw std::logic_error("no start today");
#ifdef FAULT_SYMBOL
    nowhere_defined(1);
#endif
  }

  /// Only the last of two ranks fails.
  void evaluate(const Solution &solution, Results & /*results*/) const override
  {
    const char *const rank = std::getenv("OMPI_COMM_WORLD_RANK");
    if (rank != nullptr && std::string(rank) == "0")
      return;
    if (fault == "number")
      throw 42;
    if (fault == "failure" && solution.time() > 0.5)
      throw ComputationError("half way is enough");
  }

private:
  std::string fault;
};

#if defined(FAULT_VERSION)
static const PluginRegistration registration(Faulty::kind, "faulty", "", construct_plugin<Faulty>,
                                             {999});
#else
RESIDUA_PLUGIN(Faulty, "faulty", "")
#endif
