"""Runs programs and measures them."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {**os.environ, "DEAL_II_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
if os.geteuid() == 0:
    ENVIRONMENT.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    output: str


def measure(command: list[str], folder: Path) -> Measurement:
    """The wall time and the peak resident memory of a process."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, text=True,
                          stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"{' '.join(command)} failed:\n{output}")
    return Measurement(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


class Run:
    """One run of Residua on a shipped case, without field output."""

    def __init__(self, case: str, *settings: str, ranks: int = 1) -> None:
        command = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
        command += [str(ROOT / "build/residua"), str(ROOT / "parameter_files" / case),
                    "--output", "."]
        for setting in (*settings, "Output/Fields=false"):
            command += ["--set", setting]
        with tempfile.TemporaryDirectory() as folder:
            self.process = measure(command, Path(folder))
            self._summary = json.loads((Path(folder) / "summary.json").read_text())

    def __getitem__(self, path: str) -> float:
        """A number of summary.json, such as errors/u/L2."""
        member = self._summary
        for name in path.split("/"):
            member = member[name]
        return float(member)

    @property
    def setup_and_solve(self) -> float:
        return self["seconds/setup"] + self["seconds/solve"]
