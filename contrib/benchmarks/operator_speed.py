#!/usr/bin/env python3
"""Measures the operator alone, at the machine's SIMD width and at width 1.

Builds both in build/ and build-scalar/, and prints a Markdown table of million unknowns a second.
"""

import csv
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def measure(folder: Path, options: list[str]) -> list[dict[str, str]]:
    for command in (["cmake", "-S", str(ROOT), "-B", str(folder), *options],
                    ["cmake", "--build", str(folder), "-j2", "--target", "benchmark_operator"]):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    program = folder / "contrib/benchmarks/benchmark_operator"
    return list(csv.DictReader(subprocess.check_output([program], text=True).splitlines()))


def main() -> None:
    scalar = measure(ROOT / "build-scalar", ["-DRESIDUA_SCALAR=ON", "-DBUILD_TESTING=OFF"])
    full = measure(ROOT / "build", [])
    print(f"At width {full[0]['width']}, and in brackets at width 1:\n")
    print("| dimension | degree | residual | gain | Jacobian | gain | Jacobian, single |")
    print("| --- " * 7 + "|")
    for wide, narrow in zip(full, scalar):
        cells = [wide["dimension"], wide["degree"]]
        for column in ("residual", "jacobian"):
            fast, slow = float(wide[column]), float(narrow[column])
            cells += [f"{fast:.0f} ({slow:.0f})", f"{fast / slow:.1f}"]
        print("|", " | ".join([*cells, f"{float(wide['single']):.0f}"]), "|")


if __name__ == "__main__":
    main()
