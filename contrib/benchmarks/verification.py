#!/usr/bin/env python3
"""Runs the cases that have reference values, and writes doc/verification.md."""

from math import sqrt

from hardware import description
from measuring import ROOT, Rows, Run, markdown_table, read_rows


def reference(name: str) -> Rows:
    return read_rows(ROOT / "tests/simulation" / f"{name}.csv")


def beside(ours: float, known: float | str, digits: int = 4) -> str:
    return f"{ours:.{digits}g} ({float(known):.{digits}g})"


def flows() -> str:
    naca = Run("navier_stokes/naca0012.prm", "Equation/Viscosity law=sutherland")
    transonic = Run("euler/transonic_naca0012.prm")
    sod = Run("euler/sod.prm", "Output/Points=0.6; 0.77")
    step = Run("euler/forward_step.prm", "Output/Line=0, 0.05; 0.59, 0.05")
    shock = next(float(row["x"]) for row in step.tables["line"] if float(row["rho"]) > 2.2)
    known = next(row["first_shock_x"] for row in reference("forward_step_shock")
                 if (row["time"], row["y"]) == ("4", "0.05"))
    robertson = Run("reacting_species/robertson.prm")
    toro, foam = "exact, as in Toro's Riemann Solvers", "rhoCentralFoam at h = 1/160"
    return "## Flow and kinetics\n\n" + markdown_table(["case", "value", "reference"], [
        ["NACA 0012, Re 5000, Sutherland's law: drag",
         beside(naca["quantities/drag/value"], 0.0556, 3),
         "Swanson and Langer, NASA/TM-2016-219003"],
        ["NACA 0012, Mach 0.8: lift", beside(transonic["forces/wall/lift"], 0.35, 3),
         "AGARD-AR-211"],
        ["its drag", beside(transonic["forces/wall/drag"], 0.023, 3), "AGARD-AR-211"],
        ["Sod: density left of the contact", beside(sod["points/rho/0"], 0.42632, 5), toro],
        ["right of it", beside(sod["points/rho/1"], 0.26557, 5), toro],
        ["Forward step, t = 4: mass", beside(step["integrals/rho"], 6.325), foam],
        ["bow shock at y = 0.05", beside(shock, known, 3), foam],
        ["Robertson, t = 40: A", beside(robertson["integrals/A"], 0.7158271, 7),
         "Hairer and Wanner"]])


def exact_solutions() -> str:
    rows = []
    for case, component in (("poisson/l_shape", "u"), ("poisson/peak", "u"), ("poisson/front", "u"),
                            ("formula/minimal_surface", "u"), ("burgers/front", "u"),
                            ("convection_diffusion/boundary_layer", "u"), ("euler/vortex", "rho"),
                            ("navier_stokes/couette", "rho")):
        run = Run(case + ".prm")
        rows.append([case, f"{run['dofs']:.0f}", *(f"{run[member]:.2e}" for member in (
            f"errors/{component}/L2", f"errors/{component}/H1", "estimate"))])
    return ("## Exact solutions\n\nThe errors are those of u or of the density, at the end.\n\n"
            + markdown_table(["case", "unknowns", "L2 error", "H1 error", "estimate"], rows))


def claimed_errors() -> str:
    rows = []
    for case in sorted((ROOT / "parameter_files/nist").glob("*.prm")):
        run = Run(f"nist/{case.name}")
        text = case.read_text()
        tolerance = float(text.split("set Tolerance =")[1].split()[0])
        rows.append([case.stem, f"{tolerance:.1e}", f"{run['accuracy/error']:.1e}",
                     f"{run['accuracy/true_error']:.1e}" if "Exact solution" in text else "unknown",
                     f"{run['dofs']:.0f}", f"{run['seconds/total']:.1f}"])
    return ("## Claimed and true errors\n\nThe twelve problems of W. F. Mitchell (NISTIR 7668) in "
            "`parameter_files/nist/`, in the [energy norm](accuracy.md#the-norm).\nThe seconds are "
            f"those of one core of an {description()}.\n\n"
            + markdown_table(["problem", "tolerance", "claimed error", "true error", "unknowns",
                              "seconds"], rows)
            + "\nA long test draws 200 more problems: peaks, fronts, layers, corners and waves, "
            "steady and unsteady, in 1D to 3D and in\nrandom units. None may end with status 0 and "
            "an error above its tolerance, nine in ten must end with status 0, and the median\n"
            "claim may be at most three times the error. Another draws 700 layers down to a width "
            "of 1e-7, singular sides, thin domains and\nanisotropic diffusivities: all must end "
            "with status 0 and an error within the claim.\n")


def goals() -> str:
    return ("## Goals\n\nA test draws 100 problems with a goal whose value is known from 1D "
            "integrals, a series or the literature: points, gradients, integrals,\nsquares and "
            "fluxes, with peaks, layers, corners, cracks and point sources, on all trial spaces "
            "and in random units. A long test draws 1,000.\nNo true error may exceed its claim at "
            "status 0, and the median claim may be at most ten times the error of the uncorrected "
            "value.\nAnother draws thin layers of heights from 1e-6 to 0.3, with goals within "
            "them.\n")


def dg_in_time() -> str:
    cells: dict[tuple[str, ...], list[str]] = {}
    for row in reference("time_dg_published"):
        run = Run(f"heat/time_dg_{row['problem']}.prm", "Study/Refine=none",
                  f"Time/Degree={row['q']}", f"Time/Step={row['tau']}",
                  f"Time/Quadrature points={row['radau_points']}")
        ours = run["errors/u/L2" if row["quantity"] == "end" else "errors/u/L2_last_radau"]
        cells.setdefault((row["problem"], row["q"], row["quantity"]), []).append(
            f"{row['tau']}: {beside(ours, row['published'])}")
    return ("## DG in time\n\nL2 errors on the last step, against F. Roskovec (2012).\n\n"
            + markdown_table(["problem", "q", "where", "step: error"],
                             [[*key, "<br>".join(values)] for key, values in cells.items()]))


def indicators() -> str:
    rows = []
    for row in reference("burgers_indicators"):
        run = Run("burgers/indicator_table.prm", f"Discretization/Degree={row['p']}",
                  f"Mesh/Cells={sqrt(int(row['triangles']) / 2)}", f"Time/Step={row['tau']}")
        rows.append([row["p"], row["triangles"], row["tau"],
                     beside(run["errors/u/X"], row["published_error"]),
                     beside(run["indicators/space"], row["published_eta_S"]),
                     beside(run["indicators/time"], row["eta_T"])])
    return ("## Space-time indicators\n\nThe error and eta_S against K. Tarčák (2012). eta_T is "
            "against an independent program, as the\npublished one is up to √3 smaller.\n\n"
            + markdown_table(["p", "triangles", "step", "error", "eta_S", "eta_T"], rows))


def red_black() -> str:
    rows = []
    for row in reference("red_black"):
        parts, cells = row["subdomains_per_side"], row["cells_per_subdomain_side"]
        run = Run(f"heat/red_black_{row['dim']}d.prm", f"Time/Subdomains={parts}",
                  f"Mesh/Cells={parts}*{cells}", f"Time/Step={row['tau']}",
                  f"Time/End time={row['tau']}*{row['steps']}",
                  f"Discretization/Load={row['load']}")
        rows.append([row["dim"], f"{parts} × {cells}", row["steps"], row["load"],
                     beside(run["errors/u/nodal"], row["red_black_error"], 7)])
    return ("## Red-black splitting\n\nThe problems of M. Kozakiewicz (2007), against an "
            "independent program.\n\n" + markdown_table(
                ["dimension", "subdomains × cells a side", "steps", "load", "nodal error"], rows))


def weighted_residuals() -> str:
    rows = []
    for row in reference("weighted_residuals"):
        if (row["problem"], row["P"]) == ("ex2.1", "2"):
            weighting = row["method"].replace("_", "-")
            run = Run("poisson/weighted_residuals.prm", f"Discretization/Weighting={weighting}")
            rows.append([weighting, *(beside(run[f"coefficients/{m}"], row[f"alpha{m + 1}"], 11)
                                      for m in (0, 1))])
    return ("## Weighted residuals\n\nu'' + u + x² = 0, against exact arithmetic.\n\n"
            + markdown_table(["weighting", "a_1", "a_2"], rows))


def main() -> None:
    start = ("# Verification\n\nEach value is Residua's, with the reference in brackets. "
             "`contrib/benchmarks/verification.py` writes this\npage in 3 to 30 minutes, "
             "by the machine. The tests hold these and [more values](../tests/simulation) to "
             "their tolerances.\n")
    parts = (claimed_errors, goals, exact_solutions, flows, dg_in_time, indicators, red_black,
             weighted_residuals)
    (ROOT / "doc/verification.md").write_text("\n".join([start, *(part() for part in parts)]))


if __name__ == "__main__":
    main()
