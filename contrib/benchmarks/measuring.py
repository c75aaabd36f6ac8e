"""Runs programs and measures them."""

import csv
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import hardware

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build/residua"
ENVIRONMENT = {**os.environ, "DEAL_II_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
if os.geteuid() == 0:
    ENVIRONMENT.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

# The exit status of a run that has reached a limit.
STOPPED = 3

Rows = list[dict[str, str]]


def read_rows(path: Path) -> Rows:
    lines = path.read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    output: str


# The programs beside which other processes were at work.
disturbed: list[str] = []


def is_disturbed(seconds: float, busy: float, own: float) -> bool:
    """Whether others took over a tenth of a core, beyond a few ticks of the kernel's clock."""
    return busy - own > 0.1 * seconds + 0.05


def is_busy_now() -> bool:
    before = hardware.busy_seconds()
    time.sleep(1)
    return is_disturbed(1, hardware.busy_seconds() - before, 0)


def measure(command: list[str], folder: Path, rivals: int = 0,
            may_stop: bool = False) -> Measurement:
    """The wall time and the peak resident memory of a process, beside so many wanted others."""
    start, busy = time.perf_counter(), hardware.busy_seconds()
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, text=True,
                          stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds, busy = time.perf_counter() - start, hardware.busy_seconds() - busy
    if os.waitstatus_to_exitcode(status) not in ((0, STOPPED) if may_stop else (0,)):
        raise RuntimeError(f"{' '.join(command)} failed:\n{output}")
    if is_disturbed(seconds, busy, usage.ru_utime + usage.ru_stime + rivals * seconds):
        disturbed.append(Path(command[0]).name)
    return Measurement(seconds, usage.ru_maxrss / 1024, output)


class Run:
    """One run of Residua on a shipped case, without field output unless the settings ask for it."""

    def __init__(self, case: str, *settings: str, ranks: int = 1, rivals: int = 0,
                 program: Path = PROGRAM, may_stop: bool = False) -> None:
        command = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
        command += [str(program), str(ROOT / "parameter_files" / case), "--output", "."]
        for setting in ("Output/Fields=false", *settings):
            command += ["--set", setting]
        with tempfile.TemporaryDirectory() as folder:
            self.process = measure(command, Path(folder), rivals, may_stop)
            self._summary = json.loads((Path(folder) / "summary.json").read_text())
            self.tables = {path.stem: read_rows(path) for path in Path(folder).glob("*.csv")}
            self.report = (Path(folder) / "report.html").read_text()

    def __getitem__(self, path: str) -> float:
        """A number of summary.json, such as errors/u/L2."""
        member = self._summary
        for name in path.split("/"):
            member = member[int(name) if isinstance(member, list) else name]
        return float(member)

    def __contains__(self, path: str) -> bool:
        try:
            self[path]
        except KeyError:
            return False
        return True

    @property
    def setup_and_solve(self) -> float:
        return self["seconds/setup"] + self["seconds/solve"]
