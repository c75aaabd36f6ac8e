"""usage: cached_clang_tidy.py BUILD_FOLDER FILES

Runs clang-tidy on the sources that are, or that include, one of the files. A source that has passed
before with the same headers, flags and checks is skipped, even if that was in another clone.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "residua/clang-tidy"
JOBS = 2

# Warnings are the compiler's job, and clang does not know all of GCC's flags. Most of the time goes
# to the libraries' headers, so templates that nothing uses are not parsed.
CLANG_TIDY = ["clang-tidy", "--quiet", "--extra-arg=-w", "--extra-arg=-Qunused-arguments",
              "--extra-arg=-fdelayed-template-parsing"]


@dataclass(frozen=True)
class Unit:
    """An entry of the compilation database, without its output file."""

    source: Path
    folder: Path
    arguments: list[str]


def read_units(build: Path) -> list[Unit]:
    units = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        arguments = shlex.split(entry["command"])
        output = arguments.index("-o")
        del arguments[output:output + 2]
        source = Path(entry["file"]).resolve()
        if source.is_relative_to(ROOT) and not source.is_relative_to(build):
            units[source] = Unit(source, Path(entry["directory"]), arguments)
    return list(units.values())


def files_read_by(unit: Unit) -> list[Path]:
    """The source and all its headers; empty if it does not preprocess."""
    command = [*unit.arguments, "-M"]
    result = subprocess.run(command, cwd=unit.folder, capture_output=True, text=True)
    if result.returncode != 0:
        return []
    names = re.findall(r"(?:\\ |[^\s\\])+", result.stdout.partition(": ")[2])
    return [Path(os.path.normpath(unit.folder / name.replace("\\ ", " "))) for name in names]


@functools.cache
def digest_of(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


@functools.cache
def tool_settings(folder: Path) -> str:
    """The version of clang-tidy and the checks that hold in a folder."""
    settings = "".join(subprocess.check_output([*CLANG_TIDY, option, "--"], cwd=folder, text=True)
                       for option in ("--version", "--dump-config"))
    return re.sub(r"(?m)^(User|  Host CPU):.*$", "", settings)


def cache_entry(unit: Unit, files: list[Path], build: Path) -> Path:
    """Hashes the preprocessor's input, as its output lacks the comments that clang-tidy reads."""
    text = "\n".join([*CLANG_TIDY, tool_settings(unit.source.parent), *unit.arguments,
                      *(f"{file} {digest_of(file)}" for file in files)])
    for folder, alias in ((build, "BUILD"), (ROOT, "ROOT")):
        text = re.sub(re.escape(str(folder)) + r"(?![\w.-])", alias, text)
    return CACHE / hashlib.sha256(text.encode()).hexdigest()


def passes(unit: Unit, wanted: set[Path], build: Path) -> bool:
    files = files_read_by(unit)
    if wanted.isdisjoint([unit.source, *files]):
        return True
    entry = cache_entry(unit, files, build)
    if files and entry.exists():
        return True

    result = subprocess.run([*CLANG_TIDY, "-p", str(build), str(unit.source)], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode != 0:
        print(f"{unit.source.relative_to(ROOT)} fails:\n{result.stdout}", flush=True)
        return False
    print(f"{unit.source.relative_to(ROOT)} passes", flush=True)
    CACHE.mkdir(parents=True, exist_ok=True)
    entry.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    wanted = {Path(name).resolve() for name in sys.argv[2:]}
    if not (build / "compile_commands.json").exists():
        print(f"{build} is no build folder. Run contrib/quickstart build.", file=sys.stderr)
        return 2

    units = read_units(build)
    if all(file.suffix == ".cc" for file in wanted):
        units = [unit for unit in units if unit.source in wanted]
    with ThreadPoolExecutor(JOBS) as pool:
        results = list(pool.map(lambda unit: passes(unit, wanted, build), units))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
