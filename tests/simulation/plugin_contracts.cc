#include "run_case.h"
#include "support/input_error.h"

#include <residua/boundary.h>
#include <residua/gas.h>
#include <residua/time_scheme.h>

#include <cmath>

// The plugins here are for one dimension only, which keeps their compilation short.
namespace
{
using namespace residua;

/// du/dn = 1 - u^Exponent, with the default traits.
template <int m>
class Radiation : public BoundaryType<Radiation<m>, 1, m>
{
public:
  explicit Radiation(Parameters &section)
    : is_linear(section.integer("Exponent", 4, 1, 4, "") == 1)
  {
  }

  template <typename At>
  auto outer_state(const At &at) const
  {
    return at.u;
  }

  template <typename At>
  auto viscous_flux(const At &at, const typename At::State & /*held*/,
                    typename At::State flux) const
  {
    flux[0] = 1. - (is_linear ? at.u[0] : pow(at.u[0], 4.));
    return flux;
  }

private:
  bool is_linear;
};

/// It declares all that saves work, and `Fault` says what is untrue.
class Rod : public Equation<Rod, 1, 1>
{
public:
  static constexpr bool linear = true;
  static constexpr bool uses_position = false;
  static constexpr bool uses_time = false;

  explicit Rod(Parameters &section)
    : fault(section.text("Fault", "none", ""))
  {
  }

  template <typename At>
  auto viscous_flux(const At &at) const
  {
    using T = typename At::Number;
    const T k = fault == "linear"     ? 1. + at.u[0]
                : fault == "position" ? 1. + at.x[0]
                                      : T(fault == "time" ? 1. + at.t : 1.);
    auto flux = k * at.grad_u[0];
    flux[0] += fault == "drift" ? at.u[0] : T(0.);
    return flux;
  }

  std::vector<std::string> components() const override
  {
    return fault == "names" ? std::vector<std::string>{"u", "v"} : Equation::components();
  }

  std::vector<double> reference_values() const override
  {
    return fault == "reference" ? std::vector{0.} : Equation::reference_values();
  }

  std::vector<std::string> positive_quantities() const override
  {
    return std::vector<std::string>(fault == "positives" ? 1 : 0, "u");
  }

  std::unique_ptr<Boundary> boundary(Parameters &section, const Formula & /*exact*/) const override
  {
    if (!section.flag("Radiates", false, ""))
      return nullptr;
    if (fault == "boundary")
      return std::make_unique<Radiation<2>>(section);
    return std::make_unique<Radiation<1>>(section);
  }

private:
  std::string fault;
};

RESIDUA_PLUGIN(Rod, "test-rod", "For the tests.")

class PowerLaw : public Equation<PowerLaw, 1, 1>
{
public:
  explicit PowerLaw(Parameters &section)
    : law(section.text("Law", "cubic", ""))
  {
  }

  template <typename At>
  auto viscous_flux(const At &at) const
  {
    const auto slope = at.grad_u[0][0];
    const auto flux = law == "cubic"   ? slope * slope * slope
                      : law == "root"  ? sqrt(at.u[0]) * slope
                      : law == "drift" ? slope - at.u[0]
                                       : slope / (1. + slope * slope);
    return Tensor<typename At::Number, 1>{{flux}};
  }

private:
  std::string law;
};

RESIDUA_PLUGIN(PowerLaw, "test-power-law", "For the tests.")

/// Euler's equations and a tracer. Its variables are its components.
class Tracer : public Equation<Tracer, 1, 4>, public IdealGas
{
public:
  explicit Tracer(Parameters & /*section*/)
    : IdealGas(1.4, 1.)
  {
  }

  template <typename At>
  auto gas(const At &at) const
  {
    return Gas<typename At::Number, 1>({{at.u[0], at.u[1], at.u[2]}}, gamma);
  }

  template <typename At>
  auto flux(const At &at) const
  {
    const auto own = gas(at);
    auto result = outer(at.u, own.v);
    result[1][0] += own.p;
    result[2][0] += own.p * own.v[0];
    return result;
  }

  template <typename At>
  auto wave_speed(const At &at) const
  {
    return abs(gas(at).v[0]) + gas(at).sound();
  }
};

RESIDUA_PLUGIN(Tracer, "test-tracer", "For the tests.")

/// Lax-Friedrichs, and for the first component a term that is nonlinear, or not `Consistent`.
class OddFlux : public NumericalFlux
{
public:
  explicit OddFlux(Parameters &section)
    : is_consistent(section.flag("Consistent", true, ""))
  {
  }

  std::string attach(const Physics &equation) override
  {
    physics = &equation;
    return "";
  }

  void apply(const PointBatch<Pack> &a, const PointBatch<Pack> &b, Pack *flux) const override
  {
    compute(a, b, flux);
  }
  void apply(const PointBatch<Dual> &a, const PointBatch<Dual> &b, Dual *flux) const override
  {
    compute(a, b, flux);
  }

private:
  template <typename T>
  void compute(const PointBatch<T> &a, const PointBatch<T> &b, T *flux) const
  {
    physics->lax_friedrichs_terms(a, b, flux);
    for (unsigned q = 0; q < a.size; ++q)
      flux[q] += is_consistent ? 100. * pow(a.u[q] - b.u[q], 3.) : 0.1 * a.u[q];
  }

  bool is_consistent;
  const Physics *physics = nullptr;
};

RESIDUA_PLUGIN(OddFlux, "test-odd-flux", "For the tests.")

class HalfStep : public TimeScheme
{
public:
  explicit HalfStep(Parameters & /*section*/) {}
  TimeMethod method(unsigned /*degree*/) const override
  {
    return ExplicitMethod{{{{1., 0., 0.5}}}};
  }
};

RESIDUA_PLUGIN(HalfStep, "test-half-step", "For the tests.")

const Settings rod = {"Dimension=1",
                      "Mesh/Cells=8",
                      "Discretization/Degree=4",
                      "Equation/Name=test-rod",
                      "Boundary left/Value=0",
                      "Output/Points=0.5"};
const Settings held = rod + Settings{"Boundary right/Value=1"};
const Settings radiating = rod + Settings{"Boundary right/Radiates=true"};

std::string refusal_of(const Settings &settings)
{
  return input_error_of([&] { run_settings(settings); });
}

TEST(Contracts, ANonlinearBoundaryMakesALinearEquationNonlinear)
{
  // u = s x, with s = 1 - s^4.
  constexpr double slope = 0.7244919590005156;
  for (const Settings &variant :
       {Settings{}, Settings{"Discretization/Method=continuous"},
        Settings{"Discretization/Method=weighted-residual", "Discretization/Basis=x"},
        Settings{"Time/Scheme=backward-euler", "Time/Step=10", "Time/End time=100"}})
    EXPECT_NEAR(run_settings(radiating + variant)["/points/u/0"], slope / 2, 1e-9);
}

TEST(Contracts, RedBlackTakesALinearBoundaryTypeAndNoOther)
{
  const Settings split = radiating + Settings{"Time/Scheme=red-black", "Discretization/Degree=1",
                                              "Time/Step=0.01", "Time/End time=5"};
  EXPECT_NEAR(run_settings(split + Settings{"Boundary right/Exponent=1"})["/points/u/0"], 0.25,
              1e-6);
  EXPECT_TRUE(contains(refusal_of(split), "red-black needs a linear problem"));
}

TEST(Contracts, AnUntrueTraitIsIgnored)
{
  EXPECT_NEAR(run_settings(held + Settings{"Equation/Fault=linear"})["/points/u/0"],
              std::sqrt(2.5) - 1., 1e-6);
  EXPECT_NEAR(run_settings(held + Settings{"Equation/Fault=position"})["/points/u/0"],
              std::log2(1.5), 1e-6);
  const Summary run =
      run_settings(rod + Settings{"Equation/Fault=time", "Boundary right/Value=0", "Time/Scheme=dg",
                                  "Equation/Exact solution=sin(pi*x) * exp(-pi^2*(t + t^2/2))",
                                  "Time/Step=0.02", "Time/End time=0.2"});
  EXPECT_LT(run["/errors/u/L2"], 1e-6);
}

TEST(Contracts, AFluxThatIsNonlinearInTheGradientNeedsNoUnitOfItsOwn)
{
  const Summary run =
      run_settings(rod + Settings{"Equation/Name=test-power-law", "Equation/Source=-1e9",
                                  "Equation/Exact solution=750 * (1 + x)^(4/3)",
                                  "Boundary left/Value=exact", "Boundary right/Value=exact"});
  EXPECT_LT(run["/errors/u/L2"], 1e-5);
}

TEST(Contracts, ANonlinearViscousFluxMayTakeAnyForm)
{
  const Settings law = held + Settings{"Equation/Name=test-power-law", "Boundary left/Value=1",
                                       "Boundary right/Value=4"};
  EXPECT_NEAR(run_settings(law + Settings{"Equation/Law=root"})["/points/u/0"],
              std::pow(4.5, 2. / 3.), 1e-5);
  EXPECT_NEAR(run_settings(law + Settings{"Equation/Law=drift"})["/points/u/0"],
              1. + 3. / (1. + std::exp(0.5)), 1e-7);
  // Beyond a slope of 1, this flux falls as the slope grows.
  EXPECT_THROW(run_settings(law + Settings{"Equation/Law=saturating"}), ComputationError);
}

TEST(Contracts, ATrialOutsideTheEquationsDomainProvesNothing)
{
  const Summary run = run_settings(
      {"Dimension=1", "Mesh/Cells=4", "Equation/Name=formula", "Equation/Components=h, q",
       "Equation/Flux x=q; q^2/h + 9.81*h^2/2", "Equation/Wave speed=abs(q/h) + sqrt(9.81*h)",
       "Equation/Initial condition=0.001; 0", "Boundary default/Type=outflow",
       "Time/Scheme=runge-kutta"});
  EXPECT_NEAR(run["/integrals/h"], 0.001, 1e-15);
}

TEST(Contracts, AFaultyEquationIsRefused)
{
  for (const auto &[fault, cause] :
       {std::pair("drift", "does not vanish with the gradient"),
        {"names", "it names 2 components, but has fluxes for 1"},
        {"reference", "its reference values are (0)"},
        {"boundary", "this type has 2 components, but the equation has 1"}})
    EXPECT_TRUE(contains(
        refusal_of({"Dimension=1", "Equation/Name=test-rod", "Boundary default/Radiates=true",
                    std::string("Equation/Fault=") + fault}),
        cause));
  EXPECT_TRUE(contains(
      refusal_of(held + Settings{"Equation/Fault=positives", "Equation/Initial condition=1"}),
      "positives() writes 0"));
  EXPECT_TRUE(contains(refusal_of(held + Settings{"Time/Scheme=test-half-step"}), "du/dt = 1"));
}

const Settings tracer = {"Dimension=1",
                         "Mesh/Cells=8",
                         "Discretization/Degree=4",
                         "Equation/Name=test-tracer",
                         "Equation/Exact solution=2; 2; 6; sin(x - t)",
                         "Boundary default/Value=exact",
                         "Time/Scheme=runge-kutta",
                         "Time/End time=0.1"};

TEST(Contracts, AGasFluxRefusesAFurtherComponent)
{
  for (const std::string flux : {"roe", "hllc", "vijayasundaram"})
    EXPECT_TRUE(contains(refusal_of(tracer + Settings{"Discretization/Flux=" + flux}),
                         "the equation has 4. Use lax-friedrichs"));
  EXPECT_TRUE(contains(refusal_of(tracer + Settings{"Discretization/Flux=test-odd-flux",
                                                    "Discretization/Consistent=false"}),
                       "that of u1 differs from the equation's flux"));
}

TEST(Contracts, PostprocessorsFindTheGasAmongAnyVariables)
{
  const Summary run = run_settings(
      tracer + Settings{"Output/Postprocessors=errors, forces, entropy", "Output/Forces on=right"});
  EXPECT_LT(run["/errors/u4/L2"], 1e-7);
  EXPECT_LT(run["/errors/entropy/L2"], 1e-12);
  EXPECT_NEAR(run.tables.at("wall-right").at("p")[0], 0.4 * (6. - 1.), 1e-12);
  // The flux of momentum less the pressure is twice the dynamic pressure.
  EXPECT_NEAR(run["/forces/right/drag"], 2., 1e-12);
}

TEST(Contracts, ANonlinearFluxGetsNewtonsMethod)
{
  const Summary run = run_settings(
      {"Dimension=1", "Mesh/Cells=4", "Equation/Name=convection-diffusion", "Equation/Velocity=1",
       "Equation/Diffusivity=0", "Discretization/Flux=test-odd-flux", "Boundary left/Value=1",
       "Boundary right/Type=outflow", "Output/Points=0.9"});
  EXPECT_NEAR(run["/points/u/0"], 1., 1e-9);
}
} // namespace
