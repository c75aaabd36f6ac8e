#!/usr/bin/env python3
"""Builds and runs the peers from Debian's packages: deal.II's tutorials and OpenFOAM.

As a program, it only builds deal.II's, so that compare.py finds them ready.
"""

import argparse
import hashlib
import math
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import hardware
from measuring import ENVIRONMENT, ROOT, Measurement, measure

EXAMPLES = Path("/usr/share/doc/libdeal.ii-doc/examples")
CONFIG = Path("/usr/include/deal.II/base/config.h")
SCRATCH = ROOT / "build/peers"


@dataclass(frozen=True)
class Tutorial:
    # Only sizes and output are changed.
    edits: dict[str, str]
    # That of its matrix-free operator. Without one, it has no use for SIMD.
    dimension: int | None = None


TUTORIALS = {
    # Degree 4, and only the mesh of 32^3 cells.
    "step-59": Tutorial({"degree_finite_element = 8": "degree_finite_element = 4",
                         "cycle < 9 - dim": "cycle < 1", "(6 - 2 * dim)": "(4)"}, 3),
    # Up to the first cycle with an H1 error of 1.15e-5, without output files.
    "step-74": Tutorial({"? 6 : 20": "? 6 : 18", "output_results(cycle);": ""}),
    # Its timers leave the output out.
    "step-67": Tutorial({}, 2),
}

# Debian's library has packs of one lane, so the program must compile the wide ones from the
# templates. The factories serve degrees that are known only at run time, which these are not.
TEMPLATES = """\
#define FE_EVAL_FACTORY_DEGREE_MAX 1
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
// The next header has the same guard.
#undef dealii_matrix_free_evaluation_template_factory_templates_h
#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#include <cstdio>
template struct dealii::internal::FEFaceEvaluationFactory<{0}, dealii::VectorizedArray<double>>;
const int printed = std::printf(
  "Lanes: %zu\\n", dealii::MatrixFree<{0}, double>::vectorized_value_type::size());
"""


def install(packages: str) -> None:
    subprocess.run(["bash", "-c", f"source contrib/packages.sh && install_packages {packages}"],
                   cwd=ROOT, check=True, stdout=sys.stderr)


def edited(path: Path, edits: dict[str, str]) -> str:
    text = path.read_text()
    for old, new in edits.items():
        if old not in text:
            raise RuntimeError(f"{path} has no '{old}'; this is not Debian's deal.II 9.4.")
        text = text.replace(old, new)
    return text


def project_files(name: str, bits: int) -> dict[str, str]:
    """With 0 bits, deal.II is as packaged."""
    tutorial = TUTORIALS[name]
    files = {f"{name}.cc": edited(EXAMPLES / name / f"{name}.cc", tutorial.edits),
             "CMakeLists.txt": (EXAMPLES / name / "CMakeLists.txt").read_text()
             + f"target_compile_options({name} PRIVATE -march=native -g0)\n"
             + f"target_include_directories({name} BEFORE PRIVATE include)\n"}
    if bits > 0:
        width = "#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS "
        files["include/deal.II/base/config.h"] = edited(CONFIG, {f"{width}0": f"{width}{bits}"})
        files[f"{name}.cc"] = TEMPLATES.format(tutorial.dimension) + files[f"{name}.cc"]
    return files


def build(name: str, bits: int, scratch: Path) -> Path:
    """Returns the program's folder, which serves until a source, compiler or processor changes."""
    install("libdeal.ii-doc")
    files = project_files(name, bits)
    key = hashlib.sha256(repr((files, hardware.native_macros())).encode()).hexdigest()[:8]
    folder = scratch / f"{name}-{bits}-bits-{key}"
    if (folder / "built").exists():
        return folder
    print(f"Building {folder}", file=sys.stderr)
    for file, text in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text)
    for command in (["cmake", ".", "-DCMAKE_BUILD_TYPE=Release",
                     f"-DCMAKE_CXX_COMPILER={hardware.COMPILER}"], ["cmake", "--build", "."]):
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if result.returncode != 0:
            raise RuntimeError(f"{name} does not build in {folder}:\n{result.stderr}")
    (folder / "built").touch()
    return folder


def packaged_output(name: str, scratch: Path) -> str:
    """What the program prints without SIMD. It runs once."""
    folder = build(name, 0, scratch)
    kept = folder / "output.txt"
    if not kept.exists():
        print(f"Running {folder}, for its errors", file=sys.stderr)
        kept.write_text(subprocess.check_output([f"./{name}"], cwd=folder, env=ENVIRONMENT,
                                                text=True))
    return kept.read_text()


def errors_in(output: str) -> list[float]:
    return [float(number) for rest in re.findall(r"error(.*)", output)
            for number in re.findall(r": *([-+]?(?:nan|inf|\d[-+.e\d]*))", rest)]


def check_vectorised(name: str, output: str, packaged: str, bits: int) -> None:
    if bits < 128 or f"Lanes: {bits // 64}\n" not in output:
        raise RuntimeError(f"{name} is not vectorised, on a machine with SIMD of {bits} bits.")
    found, expected = errors_in(output), errors_in(packaged)
    # step-67 prints four digits, and round-off may turn the last.
    if not expected or len(found) != len(expected) or not all(
            math.isclose(a, b, rel_tol=1e-3) for a, b in zip(found, expected)):
        raise RuntimeError(f"{name} has the errors {found} with SIMD, but {expected} without.")


def prepare(name: str, scratch: Path) -> Path:
    """Does all that is not measured, and returns the folder of the program to measure."""
    if TUTORIALS[name].dimension is None:
        return build(name, 0, scratch)
    packaged_output(name, scratch)
    return build(name, hardware.simd_bits(), scratch)


def run(name: str, scratch: Path) -> Measurement:
    peer = measure([f"./{name}"], prepare(name, scratch))
    if TUTORIALS[name].dimension is not None:
        check_vectorised(name, peer.output, packaged_output(name, scratch), hardware.simd_bits())
        print(f"{name} has {hardware.simd_bits() // 64} lanes, and the same errors as with one.\n")
    return peer


def forward_step(scratch: Path) -> Measurement:
    """rhoCentralFoam's stock case."""
    install("openfoam openfoam-examples")
    folder = scratch / "forwardStep"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree("/usr/share/doc/openfoam-examples/examples/compressible/rhoCentralFoam"
                    "/forwardStep", folder)
    foam = ["env", "WM_PROJECT_DIR=/usr/share/openfoam"]
    measure([*foam, "blockMesh"], folder)
    return measure([*foam, "rhoCentralFoam"], folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scratch", type=Path, default=SCRATCH, help="where they are built")
    scratch = parser.parse_args().scratch
    for name in TUTORIALS:
        prepare(name, scratch)


if __name__ == "__main__":
    main()
