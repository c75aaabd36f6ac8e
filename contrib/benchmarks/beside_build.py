#!/usr/bin/env python3
"""Times shipped cases in this build and in another one of Residua, at the same error.

An adaptive run stops only at whole cycles, so two runs never have the same error. Each build
therefore runs a range of tolerances, and a power law is fitted to its seconds and errors. The two
laws are compared at the error that the other build reaches with the case's own tolerance.
"""

import argparse
import re
import sys
from math import exp, log
from pathlib import Path
from statistics import linear_regression

import hardware
from measuring import PROGRAM, ROOT, Run, disturbed, is_busy_now, markdown_table

# The first that a case reports. Without an exact solution, the indicator stands for the error.
ERRORS = ("errors/u/X", "errors/u/H1", "estimate")
LONG_SECONDS = 5


def fastest(program: Path, case: str, *settings: str) -> Run:
    runs = [Run(case, *settings, program=program)]
    if runs[0]["seconds/total"] < LONG_SECONDS:
        runs += [Run(case, *settings, program=program) for _ in range(2)]
    return min(runs, key=lambda run: run["seconds/total"])


def error_of(run: Run) -> float:
    return next(run[member] for member in ERRORS if member in run)


def seconds_at(error: float, runs: list[Run]) -> float:
    errors = [log(error_of(run)) for run in runs]
    seconds = [log(run["seconds/total"]) for run in runs]
    slope, intercept = linear_regression(errors, seconds)
    return exp(intercept + slope * log(error))


def compare(case: str, other: Path) -> tuple[float, float]:
    """The seconds of the other build, and ours."""
    first = fastest(other, case)
    tolerance = re.search(r"subsection Adaptivity\n(?:  .*\n)*?  set Tolerance *= *(\S+)",
                          (ROOT / "parameter_files" / case).read_text())
    if tolerance is None:
        return first["seconds/total"], fastest(PROGRAM, case)["seconds/total"]
    powers = (-1, 0, 1) if first["seconds/total"] > LONG_SECONDS else range(-2, 4)
    theirs, ours = [], []
    for power in powers:
        value = float(tolerance[1]) * 2**power
        theirs.append(fastest(other, case, f"Adaptivity/Tolerance={value}") if power else first)
        ours.append(fastest(PROGRAM, case, f"Adaptivity/Tolerance={2 * value}"))
    return seconds_at(error_of(first), theirs), seconds_at(error_of(first), ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's program")
    parser.add_argument("cases", nargs="+", help="as in poisson/peak.prm")
    arguments = parser.parse_args()
    if is_busy_now():
        sys.exit("The machine is busy, so times would mislead.")
    print(hardware.description() + "\n")
    print(markdown_table(["case", "other, s", "this, s", "ratio"], []), end="")
    for case in arguments.cases:
        disturbed.clear()
        theirs, ours = compare(case, arguments.other.resolve())
        remark = " (other processes ran beside it)" if disturbed else ""
        print(f"| {case} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.2f}{remark} |", flush=True)


if __name__ == "__main__":
    main()
