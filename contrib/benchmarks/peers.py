"""Runs the peers from Debian's packages in a scratch folder: deal.II's tutorials and OpenFOAM."""

import shutil
import subprocess
from pathlib import Path

from measuring import ROOT, Measurement, measure

EXAMPLES = Path("/usr/share/doc/libdeal.ii-doc/examples")

# Only sizes and output are changed.
EDITS: dict[str, list[tuple[str, str]]] = {
    # Degree 4, and only the mesh of 32^3 cells.
    "step-59": [("degree_finite_element = 8", "degree_finite_element = 4"),
                ("cycle < 9 - dim", "cycle < 1"), ("(6 - 2 * dim)", "(4)")],
    # Up to the first cycle with an H1 error of 1.15e-5, without output files.
    "step-74": [("? 6 : 20", "? 6 : 18"), ("output_results(cycle);", "")],
    # Its timers leave the output out.
    "step-67": [],
}


def install(packages: str) -> None:
    subprocess.run(["bash", "-c", f"source contrib/packages.sh && install_packages {packages}"],
                   cwd=ROOT, check=True)


def build(name: str, scratch: Path) -> Path:
    folder = scratch / name
    if (folder / name).exists():
        return folder
    install("libdeal.ii-doc")
    shutil.copytree(EXAMPLES / name, folder, dirs_exist_ok=True)
    source = folder / f"{name}.cc"
    text = source.read_text()
    for old, new in EDITS[name]:
        if old not in text:
            raise RuntimeError(f"{source} has no '{old}'; this is not deal.II 9.4.")
        text = text.replace(old, new)
    source.write_text(text)
    for command in (["cmake", ".", "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS=-march=native"],
                    ["cmake", "--build", "."]):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder


def run(name: str, scratch: Path) -> Measurement:
    return measure([f"./{name}"], build(name, scratch))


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
